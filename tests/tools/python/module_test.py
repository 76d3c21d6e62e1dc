"""The Python module, as a notebook uses it."""

import contextlib
import io
import json
import signal
import sqlite3
import subprocess
import tempfile
import threading
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import xqopt

DOCUMENT = "examples/library.xml"
JOIN = "for $b in //book, $l in //loan where $b/@id = $l/@book return string($b/@id)"
UNSOUND = "algebra nal\nrule unsorted: Call[count](DocOrder(?e)) => Call[count](?e)"
ENDLESS = """
declare function local:f($n) { if ($n < 2) then 1 else local:f($n - 1) + local:f($n - 2) };
local:f(99)"""


class Plans(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_every_algebra_gives_one_result_and_draws_itself(self) -> None:
        expected = xqopt.run(JOIN, algebra="core", rules=[], context=DOCUMENT)
        self.assertEqual(len(expected.split()), 4)
        for row in xqopt.algebras():
            result = xqopt.optimize(JOIN, algebra=row["name"])
            self.assertEqual(result.plan.algebra, row["name"])
            self.assertEqual(result.plan.run(context=Path(DOCUMENT)), expected)
            self.assertTrue(xqopt.translate(result.plan.text).same_as(result.plan))
        for drawn in (result, result.plan, result.stages, result.stages[0]):
            self.assertIn("<svg", drawn._repr_svg_())
        self.assertTrue(result.render("png").startswith(b"\x89PNG"))

    def test_a_query_and_a_document_are_text_or_files(self) -> None:
        query = self.folder / "my query.xq"
        query.write_text("string(/a), doc('b.xml')/b")
        (self.folder / "b.xml").write_text("<b/>")
        latin = "<?xml version='1.0' encoding='ISO-8859-1'?><a>é</a>"
        for context in ("\n" + latin, latin.encode("latin-1")):
            self.assertEqual(xqopt.run(query, context=context), "é<b/>")
            self.assertEqual(xqopt.run(str(query), context=context), "é<b/>")
        self.assertRaisesRegex(xqopt.Error, "cannot read absent.xq", xqopt.run, "absent.xq")

    def test_variables_and_items(self) -> None:
        plan = xqopt.translate("declare variable $n as xs:integer+ external;"
                               "declare variable $b as xs:boolean external; sum($n), $b, <a/>")
        self.assertEqual(plan.items(variables={"n": [1, 2], "b": True}), [
            {"type": "xs:integer", "text": "3"}, {"type": "xs:boolean", "text": "true"},
            {"type": "element()", "text": "<a/>"}])

    def test_terms_can_be_walked(self) -> None:
        root = xqopt.optimize(JOIN).plan.root
        [join] = [term for term in root.walk() if term.name == "Join"]
        self.assertEqual((join.kind, join.sort, join.columns), ("operator", "tuples", ["b", "l"]))
        self.assertEqual(join.operands("predicate"), join.dependents)
        self.assertEqual(join.dependents[0].free_variables, ["b", "l"])
        self.assertEqual(join.dependents[0].place[:2], ("<query>", 1))
        self.assertEqual(len({join, *root.walk()}), len(root.walk()))
        self.assertRaisesRegex(xqopt.Error, "no parameter 'x'", join.operands, "x")

    def test_firings_and_measurements(self) -> None:
        result = xqopt.optimize(JOIN)
        self.assertEqual(result.steps[-1].plan.root, result.plan.root)
        self.assertEqual(len(result.firings), sum(row["firings"] for row in result.statistics))
        self.assertIn("insert-join", result.why_not("insert-join"))
        self.assertFalse(xqopt.optimize(JOIN, stop_after=1).reached_fixpoint)
        measured = result.analyze(context=DOCUMENT)
        self.assertEqual({row["items"] for row in measured.stage_runs}, {4})
        self.assertEqual([r["rows"] for r in measured.operator_runs if r["name"] == "Join"][-1], 4)
        self.assertIn("analysis", json.loads(measured.emit("json")))

    def test_guides_and_engines(self) -> None:
        self.assertEqual(xqopt.shred(DOCUMENT, output=self.folder / "l").nodes, 78)
        query = self.folder / "q.xq"
        query.write_text('declare option pf:guide "l_guide.xml"; //book/title/text()')
        plan = xqopt.optimize(query, algebra="rel").plan
        self.assertIn("GuideStepJoin", plan.text)
        engine = f"sqlite:{self.folder}/l.db"
        self.assertEqual(plan.run(context=DOCUMENT, engine=engine), plan.run(context=DOCUMENT))
        with contextlib.closing(sqlite3.connect(self.folder / "l.db")) as database:
            script = xqopt.optimize("//title", algebra="rel").plan.emit("sql")
            self.assertEqual(len(database.execute(script).fetchall()), 8)
        with self.assertRaisesRegex(xqopt.Error, "would overwrite an input"):
            xqopt.shred(self.folder / "l_guide.xml", output=self.folder / "l")

    def test_errors_carry_code_and_place(self) -> None:
        with self.assertRaises(xqopt.Error) as caught:
            xqopt.run("1,\n 2 div 0")
        error = caught.exception
        self.assertEqual((error.code, error.file, error.line, error.column, error.message),
                         ("FOAR0001", "<query>", 2, 2, "division by zero"))
        self.assertRaises(xqopt.LimitError, xqopt.optimize, JOIN, max_firings=1)
        self.assertRaises(xqopt.LimitError, xqopt.run, "(" * 200000 + "1" + ")" * 200000)
        self.assertRaisesRegex(TypeError, "stop_after cannot be -1", xqopt.run, "1", stop_after=-1)
        self.assertRaises(TypeError, xqopt.run, 1)

    def test_warnings_and_traces_reach_python(self) -> None:
        with self.assertWarnsRegex(xqopt.InputWarning, "cuont"):
            xqopt.rules(rules="rule r: Call[cuont](?a) => 1")
        with warnings.catch_warnings(), self.assertRaises(xqopt.InputWarning):
            warnings.simplefilter("error")
            xqopt.run("1", variables={"unused": 1})
        with contextlib.redirect_stderr(io.StringIO()) as stream:
            xqopt.run("trace(1, 'seen')")
        self.assertIn("seen", stream.getvalue())


class Verdicts(unittest.TestCase):
    def test_a_wrong_rule_is_found_every_way(self) -> None:
        child = self.enterContext(subprocess.Popen(["sh", "-c", "exit 7"]))
        report = xqopt.check(UNSOUND)
        self.assertEqual({row["rule"]: row["verdict"] for row in report}, {"unsorted": "refuted"})
        self.assertEqual(child.wait(), 7)  # The check has reaped only its own workers.

        query = "count(//book/..)"
        wrong = xqopt.optimize(query, rules=UNSOUND)
        self.assertEqual(wrong.verify(context=DOCUMENT).rule, "unsorted")
        self.assertIn("<book", xqopt.equiv(query, wrong.plan).example[0]["xml"])
        rows = xqopt.compare(query, algebras=["nal", "tlc"], rules=UNSOUND, context=DOCUMENT)
        self.assertEqual([row["equals_core"] for row in rows], [False, True])
        self.assertFalse(xqopt.fuzz(rules="rule all: Select{_}(?e) => ?e", max_failures=1).ok)

    def test_searches_benchmarks_and_comparisons(self) -> None:
        two_way = "rule spell: Call[empty](?e) <=> Call[not](Call[exists](?e))"
        found = xqopt.explore("empty(//book)", rules=two_way, context=DOCUMENT, measure=2)
        other = next(row for row in found if row["derivation"])
        self.assertEqual((len(found), found.stop, other["agrees"]), (2, "exhausted", True))
        way = found.optimization(other["rank"])
        self.assertEqual([firing["rule"] for firing in way.firings], ["spell"])
        self.assertTrue(way.verify(context=DOCUMENT).ok)
        self.assertIn(found.plot(), found.page())
        compared = xqopt.compare(*(row["plan"] for row in found), context=DOCUMENT)
        self.assertEqual([row["equals_first"] for row in compared], [True, True])
        self.assertEqual(list(xqopt.compare(JOIN, against="none").optimizations),
                         ["default", "none"])

        measured = xqopt.bench([JOIN, "1 +", "count((//book/.., /*)/.)"], documents=DOCUMENT,
                               against=["none", ["default", two_way]], ablation=False, runs=2)
        self.assertTrue(measured.ok)
        self.assertEqual([row["status"] for row in measured][::3], ["ok", "error", "ok"])
        self.assertEqual([row["same_plan"] for row in measured][:3], [False, False, True])
        self.assertIn("<svg", measured.files()["gains.svg"])

        loop = "rule a: Call[min](?e) => Call[max](?e)\nrule b: Call[max](?e) => Call[min](?e)"
        self.assertEqual(xqopt.rule_graph(rules=loop).cycles, [["a", "b"]])
        self.assertEqual(xqopt.check(loop, instances=5).cycles, [["a", "b"]])

    def test_cases_and_catalogs(self) -> None:
        self.assertEqual({row["verdict"] for row in xqopt.test("plans/core")}, {"passed"})
        self.assertIn("insert-join", [row["rule"] for row in xqopt.rules()])
        self.assertIn("⋈", [row["symbol"] for row in xqopt.operators(algebra="nal")])
        self.assertIn("&lt;a&gt;", xqopt.Table([{"xml": "<a>"}])._repr_html_())


class LongCalls(unittest.TestCase):
    def test_ctrl_c_ends_them(self) -> None:
        slow_sql = "let $n := //node() return count(for $a in $n, $b in $n, $c in $n, $d in $n, " \
                   "$e in $n where concat($a, $b, $c, $d, $e) = 'x' return 1)"
        calls = {
            "run": lambda: xqopt.run(ENDLESS),
            "sqlite": lambda: xqopt.run(slow_sql, context=DOCUMENT, engine="sqlite"),
            "check": lambda: xqopt.check("default", instances=100000),
            "equiv": lambda: xqopt.equiv("//a", "/descendant::a", documents=10**9),
            "fuzz": lambda: xqopt.fuzz(pairs=10**7),
        }
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for name, call in calls.items():
            # This other thread can send the signal only if the call has let go of the lock.
            timer = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
            with self.subTest(name), self.assertRaises(KeyboardInterrupt):
                timer.start()
                call()
            timer.cancel()
        self.assertEqual(xqopt.run("1 + 1"), "2")

    def test_threads_share_plans_and_workbenches(self) -> None:
        shared = xqopt.Workbench()

        def work(number: int) -> str:
            plan = (shared if number % 2 else xqopt).optimize(f"sum(1 to {number})").plan
            return plan.run()

        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(work, range(40))),
                             [str(n * (n + 1) // 2) for n in range(40)])


if __name__ == "__main__":
    unittest.main()
