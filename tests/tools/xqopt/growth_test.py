#!/usr/bin/env python3
"""How the work of a query grows with its document, in rows and against the estimate."""

import json
import re
import unittest

from program import ProgramTest

ALGEBRAS = "nal,rsf,tax,tlc,bsa,core"
# Each query, with the algebras in which it is quadratic.
QUERIES = {
    "for $a in //a return if ($a/@n > 1) then count(//b[@k = $a/@k]) else 0": "core",
    "for $a in //a where $a/@n = 1 or //b[@k = $a/@k] return $a": "core",
    "for $a in //a return count(root($a)//b[@k = $a/@k])": "core",
    "for $a in //a, $b in root($a)//b where $b/@k = $a/@k return $b": "rsf,tax,tlc,bsa,core",
    "for $a in //a return <e>{(/r/b[@k = $a/@k])[1]}</e>": "core",
    "declare variable $b := //b; declare function local:f($k, $n) { if ($n = 0) then $k else "
    "local:f(string($b[@k = $k]/@k), $n - 1) }; for $a in //a return local:f($a/@k, 2)": "core",
    "for $a in //a, $b in //b where $a/@k = $b/@k or $a/@k = $b/@m return $b": "core",
    "for $a in //a, $b in //b where $a/@n = $b/@n and $a/@k = $b/@k return $b": "core",
    "for $a in //a, $b in //b where abs($a/@k - $b/@k) < 2 return $b": "core",
    "//a[not(@k = preceding::a/@k)]": "core",
    "for $a in //a return sum($a/preceding-sibling::a/@n)": "core",
    "for $a in //a return count($a/following::*[position() <= 2])": "core",
    "for $a in //a return count(//b[contains(string(@k), $a/@k)])": ALGEBRAS,
}


class Growth(ProgramTest):
    def columns(self, query, records):
        self.write("d.xml", "<r>" + "".join(
            f'<{name} k="{i}" m="{i + 1}" n="{i % 3}"/>' for name in "ab" for i in range(records)
        ) + "</r>")
        done = self.xqopt("compare", "-a", ALGEBRAS, "-c", "d.xml", "--emit", "json", "-e", query)
        return json.loads(done.stdout)["algebras"]

    def expected(self, query):
        table = self.xqopt("compare", "-a", ALGEBRAS, "-e", query).stdout
        return re.split(r"  +", re.search(r"^expected growth +(.*)", table, re.M)[1])

    def test_rows_grow_as_expected(self):
        for query, quadratic in QUERIES.items():
            sizes = self.columns(query, 50), self.columns(query, 200)
            for small, large, growth in zip(*sizes, self.expected(query), strict=True):
                with self.subTest(query=query, algebra=large["algebra"]):
                    is_quadratic = large["algebra"] in quadratic.split(",")
                    ratio = large["run"]["intermediate_rows"] / small["run"]["intermediate_rows"]
                    self.assertEqual(ratio > 8, is_quadratic, ratio)
                    self.assertEqual(growth.startswith("n²"), is_quadratic)
                    self.assertTrue(large["equals_core"])

    def test_the_operator_to_blame_is_marked(self):
        query = "for $a in //a return count(//b[contains(@k, $a/@k)])"
        self.write("d.xml", "<r/>")
        table = self.xqopt("--analyze", "-c", "d.xml", "-e", query).stderr
        marked = [line for line in table.splitlines() if "grows as n²" in line]
        self.assertEqual(len(marked), 1, table)
        self.assertIn("contains", marked[0])
        self.xqopt("-o", "plan.dot", "-e", query)
        self.assertIn("grows as n²", (self.folder / "plan.dot").read_text())

    def test_recursion_over_a_long_sequence_copies_nothing(self):
        bodies = {
            "if (empty($s)) then count($done) else local:f(tail($s), ($done, head($s)))": "120000",
            "let $rest := $s[position() > 1] return if (empty($s)) then $done[1] "
            "else local:f($rest, ($s[1], $done))": "120000",
            "if (empty($s)) then 0 else 1 + local:f(subsequence($s, 2), $done)": "120000",
        }
        for algebra in ALGEBRAS.split(",")[:-1]:
            for body, result in bodies.items():
                with self.subTest(algebra=algebra, body=body):
                    query = ("declare function local:f($s as xs:integer*, $done as xs:integer*) "
                             f"as xs:integer {{ {body} }}; local:f(1 to 120000, ())")
                    done = self.xqopt("run", "-a", algebra, "--max-memory", "900M", "-e", query)
                    self.assertEqual(done.stdout.strip(), result)


if __name__ == "__main__":
    unittest.main()
