#!/usr/bin/env python3
"""Runs the XMark queries and the optimizer traps of a suite folder in the q on PATH."""

import resource
import shutil
import subprocess
import sys
from pathlib import Path

from run_suites import SKIPPED, cases


def cpu_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def main(xqopt: str, folder: str, *flags: str) -> int:
    if shutil.which("q") is None or not Path(folder, "xmark").is_dir():
        print(f"skipped: this needs a q on PATH and the XMark suite in {folder}")
        return SKIPPED
    failed = 0
    for name, query, document, expected, normal in cases(Path(folder)):
        before = cpu_seconds()
        command = [xqopt, "run", "--engine", "q", *flags, str(query), "-c", str(document)]
        run = subprocess.run(command, capture_output=True, text=True, timeout=600)
        is_right = run.returncode == 0 and normal(run.stdout) == normal(expected.read_text())
        failed += not is_right
        verdict = "right" if is_right else f"FAILED {run.stderr or run.stdout[:200]}"
        print(f"{name}: {verdict}, {cpu_seconds() - before:.1f} s of CPU", flush=True)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
