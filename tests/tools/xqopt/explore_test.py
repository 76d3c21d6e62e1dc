"""`xqopt explore`: the spaces here have sizes that are known from combinatorics."""

import json
import unittest
from typing import Any

from program import ProgramTest

ASSOCIATE = "rule associate: Cross(Cross(?a, ?b), ?c) <=> Cross(?a, Cross(?b, ?c))"
JOINS = """for $a in //a, $b in //b, $c in //c, $d in //d
           where $a/@k = $b/@k and $b/@k = $c/@k and $c/@k = $d/@k return string($d/@k)"""


def product(count: int) -> str:
    scans = [f"UnnestMap[$v{i}]{{Call[op:to](1, {i + 2})}}(Singleton)" for i in range(count)]
    tree = scans[0]
    for scan in scans[1:]:
        tree = f"Cross({tree}, {scan})"
    return f"algebra nal Return{{Sequence($v0, $v{count - 1})}}({tree})"


class Explore(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        rows = [f'<{name} k="{i % 7}"/>' for name, count in zip("abcd", [30, 4, 20, 9])
                for i in range(count)]
        self.write("d.xml", f"<r>{''.join(rows)}</r>")

    def explore(self, text: str, rules: str, *arguments: str, status: int = 0) -> Any:
        self.write("my.rules", rules)
        run = self.xqopt("explore", "-e", text, "-r", "my.rules", "--emit", "json", *arguments,
                         status=status)
        found = json.loads(run.stdout)
        costs = [plan["cost"] for plan in found["plans"]]
        self.assertEqual(costs, sorted(costs))
        self.assertEqual(len({plan["plan"] for plan in found["plans"]}), len(costs))
        return found

    def test_every_bracketing_is_reached_once_and_is_right(self) -> None:
        found = self.explore(product(5), ASSOCIATE, "--measure", "--top", "99")
        self.assertEqual((len(found["plans"]), found["stop"]), (14, "exhausted"))
        for plan in found["plans"]:
            if plan["rank"] != found["fixpoint"]:
                self.assertIs(plan["agrees"], True)
                parent = found["plans"][plan["parent"] - 1]
                self.assertEqual(plan["derivation"][:-1], parent["derivation"])

    def test_every_match_at_every_place_is_a_move(self) -> None:
        swap = """rule swap: And{?x..., ?a, ?b, ?y...} => And{?x..., ?b, ?a, ?y...}
                  phase any: search { swap }"""
        found = self.explore("algebra nal Sequence(And{1, 2, 3}, And{1, 2, 3})", swap)
        self.assertEqual(len(found["plans"]), 6 * 6)

    def test_plans_that_differ_in_names_are_one(self) -> None:
        name = "rule name: Call[abs](?e) <=> Let[$x]{Call[floor]($x)}(?e)"
        found = self.explore("algebra nal Sequence(Call[abs](1), Call[abs](2))", name)
        self.assertEqual((len(found["plans"]), found["stop"]), (4, "exhausted"))

    def test_each_budget_says_that_it_was_spent(self) -> None:
        for arguments, stop, count in [(["--max-plans", "4"], "max-plans", 4),
                                       (["--max-plans", "14"], "exhausted", 14),
                                       (["--max-moves", "1"], "max-moves", 4),
                                       (["--max-moves", "0"], "max-moves", 1)]:
            found = self.explore(product(5), ASSOCIATE, *arguments)
            self.assertEqual((found["stop"], len(found["plans"])), (stop, count))
        found = self.explore(product(25), ASSOCIATE, "--max-plans", "999999999",
                             "--time-limit", "0.1")
        self.assertEqual(found["stop"], "time-limit")
        double = """rule double: Call[abs](?e) => Call[abs](Call[max](Sequence(?e, ?e)))
                    phase any: search { double }"""
        self.assertEqual(self.explore("abs(1)", double)["stop"], "max-plan-size")

    def test_clean_up_follows_a_move_unless_it_undoes_it(self) -> None:
        rules = """rule spell: Call[abs](?e) => Call[ceiling](Call[data](?e))
                   rule tidy: Call[data](?e) => ?e
                   phase moves: search { spell }
                """
        other = [p for p in self.explore("abs(1)", rules)["plans"] if p["derivation"]]
        self.assertEqual([p["plan"].split()[-1] for p in other], ["Call[ceiling](1)"])
        undo = "rule undo: Call[ceiling](?e) => Call[abs](?e)"
        other = [p for p in self.explore("abs(1)", rules + undo)["plans"] if p["derivation"]]
        self.assertEqual([p["plan"].split()[-1] for p in other], ["Call[ceiling](Call[data](1))"])

    def test_a_wrong_move_is_measured_traced_and_blamed(self) -> None:
        wrong = "rule wrong: Call[count](?e) => 7\nphase any: search { wrong }"
        found = self.explore("count(//a)", wrong, "-c", "d.xml", "--measure", status=1)
        self.assertEqual((found["plans"][0]["derivation"], found["plans"][0]["agrees"]),
                         (["wrong"], False))
        line = ["explore", "-e", "count(//a)", "-r", "my.rules", "-c", "d.xml", "--verify"]
        run = self.xqopt(*line, "--trace", status=1)
        self.assertIn("1. wrong (my.rules:1, phase any)", run.stderr)
        self.assertIn("rule wrong changes the result", run.stderr)
        self.xqopt(*line, "--plan", "2")
        self.assertIn("from 1 to 2", self.xqopt(*line, "--plan", "3", status=2).stderr)

    def test_a_move_in_a_shared_subplan_holds_for_all_parents(self) -> None:
        rules = """algebra rel
                   import default
                   rule detour: DocLookup[?d]{Root(Context)}(?t)
                       => DocLookup[?d]{Root(Root(Context))}(?t)
                   rule turn: ThetaJoin[=]{?l, ?r}(?a, ?b) => ThetaJoin[=]{?r, ?l}(?b, ?a)
                   phase any: search { detour, turn }"""
        query = "for $a in //a, $b in //b where $a/@k = $b/@k return <x>{$a, $b}</x>"
        found = self.explore(query, rules, "-c", "d.xml", "--measure", "--max-moves", "1")
        moved = {plan["derivation"][0]: plan for plan in found["plans"] if plan["parent"]}
        self.assertEqual({name: plan["agrees"] for name, plan in moved.items()},
                         {"detour": True, "turn": True})
        self.assertNotIn("{Root(Context)}", moved["detour"]["plan"])

    def test_with_no_move_it_varies_the_fixpoint(self) -> None:
        for algebra in ["nal", "rel"]:
            found = self.explore(JOINS, "import default", "-a", algebra, "-c", "d.xml",
                                 "--measure", "--top", "12")
            starts = {plan["derivation"][0].split()[0]
                      for plan in found["plans"] if plan["derivation"]}
            self.assertEqual(starts, {"other", "without", "no"})
            fixpoint = self.xqopt("-e", JOINS, "-a", algebra, "-c", "d.xml").stdout
            self.assertEqual(found["plans"][found["fixpoint"] - 1]["plan"], fixpoint)


if __name__ == "__main__":
    unittest.main()
