#!/usr/bin/env python3
"""Runs the examples in the comments of the shipped rules. The program is the first argument.

A rule must fire on its `before:` query, and its `after:` query must give the same result.
docs/glossary.md describes the format.
"""

import re
import subprocess
import sys
import unittest
from pathlib import Path

PROGRAM = sys.argv.pop(1)
DOCUMENT = "examples/library.xml"
# The other folders have the name of their algebra.
ALGEBRAS_OF_FOLDER = {"scalar": ["nal"], "pattern": ["tax", "tlc"]}
FAMILIES_WITH_GUIDE = ["guides", "bounds"]
COMMENTED_RULE = re.compile(r"((?:^##.*\n)+)rule ([\w-]+)", re.MULTILINE)


def xqopt(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([PROGRAM, *arguments], capture_output=True, encoding="utf-8", check=True)


def result_of(query: str) -> str:
    return xqopt("run", "-a", "core", "--no-rules", "-c", DOCUMENT, "-e", query).stdout


def fires(path: Path, rule: str, query: str) -> bool:
    guide = ["--guide", DOCUMENT] if path.stem in FAMILIES_WITH_GUIDE else []
    algebras = ALGEBRAS_OF_FOLDER.get(path.parent.name, [path.parent.name])
    if path.stem == "translation":  # A trace starts at the translated plan.
        heading = re.compile(rf"^# translat.*: {rule}$", re.MULTILINE)
        return any(heading.search(xqopt("-a", a, "--steps", "-e", query).stdout) for a in algebras)
    return any(
        f". {rule} ({path}:" in xqopt("-a", algebra, "--trace", *guide, "-e", query).stderr
        for algebra in algebras
    )


class Examples(unittest.TestCase):
    def test_each_example_is_true(self) -> None:
        tried = 0
        for path in sorted(Path("rules").glob("*/*.rules")):
            for comment, rule in COMMENTED_RULE.findall(path.read_text()):
                queries = dict(re.findall(r"(before|after): +`([^`]*)`", comment.replace("##", "")))
                if not queries:
                    continue
                tried += 1
                with self.subTest(f"{path}: {rule}"):
                    self.assertTrue(fires(path, rule, queries["before"]), "it does not fire")
                    if "after" in queries:
                        self.assertEqual(result_of(queries["after"]), result_of(queries["before"]))
        self.assertGreater(tried, 0)


if __name__ == "__main__":
    unittest.main()
