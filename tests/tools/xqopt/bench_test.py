"""`xqopt bench`. No test depends on how long a run takes, unless it never ends."""

import csv
import io
import json
import math
import statistics
import unittest
from typing import Any
from xml.etree import ElementTree

from program import ProgramTest

JOIN = "for $a in //a, $b in //b where $a/@k = $b/@k return string($b/@k)"
ENDLESS = "count(for $a in 1 to 9999999, $b in 1 to 9999999 where $a + $b = 0 return $a)"


def document(size: int) -> str:
    return "<r>" + "".join(f'<a k="{k}"/><b k="{k}"/>' for k in range(size)) + "</r>"


class Bench(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("w/q2.xq", JOIN)
        self.write("w/q10.xq", "count(//a)")
        self.write("small.xml", document(10))
        self.write("large.xml", document(80))

    def bench(self, *arguments: str, status: int = 0) -> Any:
        run = self.xqopt("bench", "--runs", "3", "--emit", "json", *arguments, status=status)
        return json.loads(run.stdout)

    def rules(self, name: str, text: str) -> str:
        self.write(name, "algebra nal\n" + text)
        return name

    def test_gains_losses_and_growth_follow_from_the_samples(self) -> None:
        found = self.bench("w", "-c", "large.xml", "-c", "small.xml")
        self.assertEqual(found["queries"], ["w/q2.xq", "w/q10.xq"])
        self.assertEqual([each["name"] for each in found["documents"]], ["small.xml", "large.xml"])
        runs = {(r["query"], r["document"], r["rules"], r["without"]): r for r in found["runs"]}
        for (query, name, rules, without), run in runs.items():
            tested = runs[query, name, "default", ""]
            self.assertEqual(len(run["samples"]), 3)
            self.assertAlmostEqual(run["milliseconds"], statistics.median(run["samples"]))
            self.assertTrue(name == "large.xml" or not without)
            if run is not tested:
                self.assertIs(run["agrees"], True)
                self.assertAlmostEqual(run["gain"], run["milliseconds"] / tested["milliseconds"])
                self.assertTrue(run["gain_low"] <= run["gain"] <= run["gain_high"])
        for rule in found["rules"]:
            losses = [run["gain"] for key, run in runs.items() if key[3] == rule["rule"]]
            self.assertEqual(len(losses), rule["queries"])
            if losses:
                self.assertAlmostEqual(rule["loss"], statistics.geometric_mean(losses))
                self.assertEqual(rule["worst_loss"], max(losses))
        tested = [runs[query, "large.xml", "default", ""] for query in found["queries"]]
        self.assertEqual(sum(rule["firings"] for rule in found["rules"]),
                         sum(run["firings"] for run in tested))
        self.assertEqual(len(found["growth"]), 4)
        for fit in found["growth"]:
            small, large = (runs[fit["query"], name, fit["rules"], ""]
                            for name in ["small.xml", "large.xml"])
            self.assertAlmostEqual(fit["exponent"], math.log(
                large["milliseconds"] / small["milliseconds"], large["bytes"] / small["bytes"]))

    def test_a_rule_is_left_out_and_no_other(self) -> None:
        # The file has the name of one of its rules.
        name = self.rules("first.rules", "rule first: Call[count](Call[reverse](?a)) => "
                          "Call[count](?a)\nrule second: Call[count](DocOrder(?a)) => "
                          "Call[count](Call[unordered](DocOrder(?a)))")
        self.write("one.xq", "count(reverse(//a))")
        found = self.bench("one.xq", "-c", "small.xml", "-r", name, "--against", name)
        self.assertEqual([(run["without"], run["firings"], run["same_plan"])
                          for run in found["runs"]],
                         [("", 2, False), ("", 2, True), ("first", 0, False), ("second", 1, False)])
        self.assertEqual(found["runs"][1]["gain"], 1)
        only = self.bench("w", "-c", "small.xml", "--only", "insert-join")
        self.assertEqual({run["without"] for run in only["runs"]}, {"", "insert-join"})

    def test_a_wrong_rule_has_no_gain(self) -> None:
        for right, difference in [("7", "value"), ("Call[error]", "a new error")]:
            name = self.rules("wrong.rules", f"rule wrong: Call[count](?a) => {right}")
            found = self.bench("w", "-c", "small.xml", "-r", name, status=1)
            self.assertFalse(found["results_agree"])
            wrong = [run for run in found["runs"] if run["agrees"] is False]
            self.assertEqual({(run["query"], run["gain"]) for run in wrong}, {("w/q10.xq", None)})
            self.assertIn(difference, wrong[0]["message"])

    def statuses(self, found: Any) -> list[str]:
        return [run["status"] for run in found["runs"] if not run["without"]]

    def test_a_fault_costs_only_its_own_query(self) -> None:
        self.write("w/q1.xq", "1 +")
        self.write("w/q3.xq", "1 idiv count(//c)")
        self.write("w/q4.xq", ENDLESS)
        found = self.bench("w", "-c", "small.xml", "--time-limit", "0.3", "--no-ablation", status=2)
        self.assertEqual(self.statuses(found)[::2], ["error", "ok", "error", "timeout", "ok"])
        self.assertIn("w/q1.xq:1:4: error XPST0003", found["runs"][0]["message"])
        self.bench("w/q4.xq", "--time-limit", "0.1", status=3)

    def test_a_stopped_run_gives_a_bound(self) -> None:
        self.write("endless.xq", ENDLESS)
        name = self.rules("cut.rules", "rule cut: Call[count](?a) => 0")
        faster = self.bench("endless.xq", "-r", name, "--time-limit", "0.2")["runs"][1]
        self.assertEqual((faster["gain_bound"], faster["agrees"]), (">", None))
        slower = self.bench("endless.xq", "--no-rules", "--against", name, "--time-limit", "0.2",
                            status=3)
        self.assertEqual(slower["runs"][1]["gain_bound"], "<")

    def test_a_plan_that_fills_the_memory_costs_only_itself(self) -> None:
        self.write("big.xq", "count(reverse(for $a in 1 to 900000000 return <a/>))")
        name = self.rules("cut.rules", "rule cut: Call[count](?a) => 0")
        found = self.bench("big.xq", "w/q2.xq", "-c", "small.xml", "-r", name, "--no-ablation",
                           "--max-memory", "150M", "--time-limit", "60")
        self.assertEqual(self.statuses(found), ["ok", "limit", "ok", "ok"])
        self.assertIn("memory", found["runs"][1]["message"])

    def test_rules_that_loop_and_a_broken_document(self) -> None:
        name = self.rules("loop.rules", "rule there: Call[count](?a) => Call[sum](?a)\n"
                          "rule back: Call[sum](?a) => Call[count](?a)")
        self.write("broken.xml", "<r>")
        found = self.bench("w/q10.xq", "-c", "broken.xml", "-c", "small.xml", "--against", name,
                           status=2)
        self.assertEqual(self.statuses(found), ["error", "error", "ok", "limit"])

    def test_one_folder_may_hold_everything(self) -> None:
        self.write("w/d.xml", document(5))
        self.rules("w/mine.rules", "import default")
        found = self.bench("w", "--no-ablation")
        self.assertEqual(found["rule_sets"], ["default", "none", "w/mine.rules"])
        self.assertEqual([each["name"] for each in found["documents"]], ["w/d.xml"])

    def test_each_document_has_its_own_guide(self) -> None:
        self.write("other.xml", "<s><a/></s>")
        found = self.bench("w", "-c", "small.xml", "-c", "other.xml", "--no-ablation",
                           "--guide", "small.xml", "--guide", "other.xml")
        self.assertEqual({run["agrees"] for run in found["runs"][1::2]}, {True})

    def test_names_and_messages_stay_text(self) -> None:
        name = '=<i>"a",&b.xq'
        self.write(name, "count(//a)")
        self.write("fails.xq", 'error((), "<script>x</script>")')
        run = self.xqopt("bench", name, "fails.xq", "-c", "small.xml", "-c", "large.xml",
                         "--runs", "1", "-o", "all/", "-o", "runs.csv", status=2)
        self.assertIn(name, run.stdout)
        self.assertIn("[4/4] fails.xq on large.xml: error", run.stderr)
        rows = list(csv.DictReader(io.StringIO((self.folder / "runs.csv").read_text())))
        self.assertEqual({row["query"] for row in rows}, {"'" + name, "fails.xq"})
        page = (self.folder / "all/bench.html").read_text()
        self.assertNotRegex(page, "<i>|<script")
        self.assertIn("&lt;script&gt;x", page)
        for plot in ["gains", "losses", "growth"]:
            texts = list(ElementTree.parse(self.folder / f"all/{plot}.svg").getroot().itertext())
            self.assertIn("merge-descendant-steps" if plot == "losses" else name, texts)

    def test_bad_input_is_refused_before_any_run(self) -> None:
        (self.folder / "empty").mkdir()
        for line, message in [
            ("", "no queries"), ("empty", "holds no"), ("w -c empty", "holds no"),
            ("w -c missing.xml", "missing.xml"), ("w missing.xq", "missing.xq"),
            ("w small.xml", "after -c"), ("w --against missing", "missing"),
            ("w --only missing", "missing"), ("w -o x.pdf", "cannot tell"),
            ("w --emit sql", "--emit takes"), ("w --time-limit 0", "above 0"),
            ("w --runs 0", "from 1"), ("w -o small.xml/x/", "cannot make"),
        ]:
            run = self.xqopt("bench", *line.split(), status=2)
            self.assertIn(message, run.stderr)
            self.assertNotIn("[1/", run.stderr)


if __name__ == "__main__":
    unittest.main()
