"""Outdated cases, their migration, and the tool that raises the edition."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
XQOPT = sys.argv.pop(1)
EDITION = (ROOT / "rules/editions.txt").read_text().split()[-2]
TOP = "format 1\nalgebra: core\n"
QUERY = "--- query\nlet $x := 1 return $x\n"
OLD_PLAN = QUERY + "--- plan\nLet[$x]{$x}(1)\n"
NEW_PLAN = QUERY + "--- plan\n1\n"
OWN_RULE = "--- rules\nrule mine: Let[_]{_}(?v) => ?v\n"


class Editions(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.file = self.folder / "a.cases"

    def verdict(self, text, *options):
        if text is not None:
            self.file.write_text(text)
        run = subprocess.run([XQOPT, "test", self.file, *options], capture_output=True, text=True)
        return run.returncode, run.stdout.splitlines()[-1]

    def test_a_difference_is_outdated_only_in_an_older_edition(self):
        for case in [
            OLD_PLAN,
            "fires: drop-unused-let\n" + QUERY,
            "never: inline-trivial-let\n" + QUERY,
            QUERY + "--- same-plan\n0 + 1\n",
        ]:
            with self.subTest(case):
                outdated = self.verdict(f"{TOP}=== a\n{case}")
                self.assertEqual(outdated, (0, "0 passed, 0 failed, 1 outdated"))
                current = self.verdict(f"{TOP}edition: {EDITION}\n=== a\n{case}")
                self.assertEqual(current, (1, "0 passed, 1 failed"))

    def test_what_the_shipped_rules_cannot_explain_fails(self):
        for case in [
            OLD_PLAN + "--- result\n2\n",
            OLD_PLAN + OWN_RULE,
            "rules: none\n" + NEW_PLAN,
            "rules: default\ndisable: tidy\n" + NEW_PLAN,
            "rules: default\nnever: mine\n--- query\nabs(1)\n"
            "--- rules\nrule mine: Call[abs](1) => 1",
            "fires: no-such-rule\n" + QUERY,
            QUERY + "--- plan\n",
        ]:
            with self.subTest(case):
                self.assertEqual(self.verdict(f"{TOP}=== a\n{case}"), (1, "0 passed, 1 failed"))

    def test_update_migrates_a_file(self):
        lists = "fires: drop-unused-let\n# why\nfires: inline-trivial-let\n"
        self.verdict(f"{TOP}=== a\n{lists}{OLD_PLAN}=== b\nedition: 1\n{NEW_PLAN}", "--update")
        self.assertEqual(
            self.file.read_text(),
            f"format 1\nedition: {EDITION}\nalgebra: core\n=== a\nfires: inline-trivial-let\n"
            f"# why\n{NEW_PLAN}=== b\nedition: {EDITION}\n{NEW_PLAN}",
        )
        self.assertEqual(self.verdict(None, "--update"), (0, "2 passed, 0 failed"))

    def test_a_case_that_is_not_migrated_keeps_its_edition(self):
        top = TOP + "fires: drop-unused-let\n"
        self.verdict(f"{top}=== a\n{OLD_PLAN}=== b\n{OLD_PLAN}", "--update", "--only", "b")
        self.assertEqual(self.verdict(None), (0, "1 passed, 0 failed, 1 outdated"))
        self.assertTrue(self.file.read_text().startswith(f"{top}=== a\n{OLD_PLAN}=== b\nedition"))

    def test_changed_rules_need_a_new_edition(self):
        for part in ["rules", "plans"]:
            shutil.copytree(ROOT / part, self.folder / part)

        def status(*options):
            tool = [sys.executable, ROOT / "tools/edition.py", "--root", self.folder, *options]
            return subprocess.run(tool, capture_output=True).returncode

        self.assertEqual(status("--raise"), 0)
        edition = int((self.folder / "rules/editions.txt").read_text().split()[-2])
        rules = self.folder / "rules/core/lets.rules"
        rules.write_text("# A comment.\n\n" + rules.read_text())
        self.assertEqual(status(), 0)
        rules.write_text(rules.read_text() + "rule new: Root(?e) => ?e\n")
        self.assertEqual([status(), status("--raise"), status()], [1, 0, 0])
        cases = (self.folder / "plans/core/lets.cases").read_text()
        self.assertIn(f"edition: {edition + 1}\n", cases)


if __name__ == "__main__":
    unittest.main()
