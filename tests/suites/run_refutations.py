#!/usr/bin/env python3
"""Runs `check`, `prove` and `equiv` on those rules and queries of a suite with known verdicts."""

import argparse
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

SKIPPED = 77


def cases(folder: Path) -> Iterator[tuple[list[str], int, str]]:
    """Yields the arguments, the exit status, and how the output begins."""
    for rule in sorted(folder.glob("unsound/*/rule.rules")):
        yield ["check", str(rule)], 1, "refuted"
        yield ["prove", str(rule), "--no-check"], 1, "open"
    for pair in sorted(folder.glob("pairs/*/")):
        yield ["equiv", str(pair / "a.xq"), str(pair / "b.xq")], 1, "they differ"
    # A search that finds nothing runs to its end, so these get a short one.
    for rule in sorted(folder.glob("sound/*.rules")):
        yield ["check", str(rule), "--instances", "60", "--no-warnings"], 0, "passed"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xqopt")
    parser.add_argument("folder", type=Path, help="the one that holds rules/unsound")
    options = parser.parse_args()
    known = list(cases(options.folder / "rules"))
    if not known:
        print(f"skipped: {options.folder} has no rules with known verdicts")
        return SKIPPED
    failed = 0
    for arguments, status, start in known:
        command = [options.xqopt, *arguments]
        run = subprocess.run(command, capture_output=True, text=True, timeout=600)
        if run.returncode != status or not run.stdout.startswith(start):
            failed += 1
            print("FAILED", *arguments, f"\n{run.stdout}{run.stderr}")
    print(f"{len(known) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
