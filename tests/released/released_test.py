"""Opens the files that release 0.1.0 wrote through write.sh."""

import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

XQOPT = Path(sys.argv.pop(1)).resolve()


class Released(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())) / "files"
        shutil.copytree(Path(__file__).parent / "0.1.0", self.folder)
        self.result = self.text("result.xml").strip()

    def text(self, name):
        return (self.folder / name).read_text("utf-8")

    def xqopt(self, *arguments):
        run = subprocess.run(
            [XQOPT, *arguments], cwd=self.folder, capture_output=True, encoding="utf-8"
        )
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return run.stdout

    def evaluate(self, *arguments):
        return self.xqopt("run", "-c", "shop.xml", *arguments).strip()

    def assert_within(self, old, new):
        """Today's JSON may have more keys."""
        if isinstance(old, dict):
            for key in old:
                self.assert_within(old[key], new[key])
        elif isinstance(old, list):
            for pair in zip(old, new, strict=True):
                self.assert_within(*pair)
        else:
            self.assertEqual(old, new)

    def test_plans_read_back_and_run(self):
        plans = sorted(path.name for path in self.folder.glob("*.plan"))
        self.assertEqual(len(plans), 9)
        for plan in plans:
            with self.subTest(plan):
                self.assertEqual(self.xqopt(plan, "--no-rules"), self.text(plan))
                self.assertEqual(self.evaluate(plan), self.result)

    def test_rules_give_their_plan(self):
        self.assertEqual(self.xqopt("sales.xq", "-r", "joins.rules"), self.text("own.plan"))

    def test_rules_load_beside_the_shipped_ones_whose_names_they_have(self):
        for first, second in [("default", "joins.rules"), ("joins.rules", "default")]:
            for source in ["sales.xq", "own.plan"]:
                self.assertEqual(self.evaluate(source, "-r", first, "-r", second), self.result)
            self.assertIn("PerTuple{", self.xqopt("sales.xq", "-r", first, "-r", second))

    def test_cases_pass_or_are_outdated_and_migrate(self):
        self.assertRegex(self.xqopt("test", "sales.cases"), r"0 failed, \d outdated\n$")
        self.xqopt("test", "sales.cases", "--update")
        self.assertTrue(self.xqopt("test", "sales.cases").endswith("\n3 passed, 0 failed\n"))

    def test_json_keeps_its_keys_and_values(self):
        self.xqopt("sales.xq", "-r", "joins.rules", "-o", "today.json")
        old = json.loads(self.text("stages.json"))
        self.assert_within(old, json.loads(self.text("today.json")))

    def test_shredded_files_are_what_is_written_today(self):
        self.xqopt("shred", "shop.xml", "-o", "today")
        for ending in [".csv", "_names.csv", "_namespaces.csv", "_guide.xml"]:
            self.assertEqual(self.text("today" + ending), self.text("shop" + ending))

    def test_the_guide_is_used(self):
        self.assertIn("GuideStep", self.xqopt("sales.xq", "--guide", "shop_guide.xml"))
        self.assertEqual(self.evaluate("sales.xq", "--guide", "shop_guide.xml"), self.result)

    def test_the_store_is_read_and_takes_another_document(self):
        stored = self.xqopt("run", "-e", "/", "-c", "shop.xml")
        (self.folder / "shop.xml").unlink()
        engine = ["--engine", "sqlite:shop.db"]
        self.assertEqual(self.xqopt("run", *engine, "-e", "collection()"), stored)
        (self.folder / "more.xml").write_text("<item/>")
        self.xqopt("shred", "more.xml", *engine)
        self.assertEqual(self.xqopt("run", *engine, "-e", "count(collection()//item)").strip(), "3")


if __name__ == "__main__":
    unittest.main()
