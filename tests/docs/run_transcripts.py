#!/usr/bin/env python3
"""Runs the commands that Markdown files show, and compares their output.

In a `console` block, a line that starts with `$ ` is a command and the lines below it are its
output, in which a line `...` stands for any lines. A block marked `file=NAME` is written to that
file first. Each Markdown file runs in a scratch folder that mirrors the project's root.
"""

import argparse
import difflib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```([^\n]*)\n(.*?)^```$", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)


def matches(expected: str, actual: str) -> bool:
    lines = [line.rstrip() for line in expected.splitlines()]
    pattern = "".join("(?:.*\n)*?" if x.strip() == "..." else re.escape(x) + "\n" for x in lines)
    return re.fullmatch(pattern, actual) is not None


class Transcript:
    def __init__(self, path: Path, folder: Path, program: Path) -> None:
        self.path, self.folder, self.status = path, folder, 0
        self.passed = self.failed = 0
        self.environment = dict(os.environ, XQOPT=str(program))
        self.environment["PATH"] = f"{program.parent}:{os.environ['PATH']}"
        for name in ["algebra", "docs", "examples", "papers", "plans", "rules", "tests", "tools"]:
            (folder / name).symlink_to(ROOT / name)

    def run_command(self, found: re.Match[str]) -> str:
        command, expected = found.groups()
        run = subprocess.run(
            ["bash", "-c", f"(exit {self.status}); {command}"],
            cwd=self.folder,
            timeout=300,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        self.status = run.returncode
        lines = run.stdout.replace(f"{ROOT}/", "").splitlines()
        actual = "".join(line.rstrip() + "\n" for line in lines)
        if matches(expected, actual):
            self.passed += 1
            return found[0]
        self.failed += 1
        print(f"{self.path}: $ {command}")
        sys.stdout.writelines(
            difflib.unified_diff(
                expected.splitlines(True), actual.splitlines(True), "shown", "actual"
            )
        )
        return f"$ {command}\n{actual}"

    def run_block(self, found: re.Match[str]) -> str:
        info, body = found.groups()
        if name := re.search(r"file=(\S+)", info):
            (self.folder / name[1]).write_text(body)
        elif info == "console":
            body = COMMAND.sub(self.run_command, body)
        return f"```{info}\n{body}```"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xqopt", type=Path)
    parser.add_argument("paths", nargs="+", type=Path, help="Markdown files, or folders of them")
    parser.add_argument("--update", action="store_true", help="write the actual output back")
    options = parser.parse_args()
    passed = failed = 0
    for given in options.paths:
        for path in sorted(given.rglob("*.md")) if given.is_dir() else [given]:
            with tempfile.TemporaryDirectory() as folder:
                transcript = Transcript(path, Path(folder), options.xqopt.resolve())
                text = BLOCK.sub(transcript.run_block, path.read_text())
            if options.update and transcript.failed:
                path.write_text(text)
            passed, failed = passed + transcript.passed, failed + transcript.failed
    print(f"{passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
