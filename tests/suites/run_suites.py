#!/usr/bin/env python3
"""Runs the XMark queries and the optimizer traps of a suite folder in every algebra."""

import argparse
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from xml.etree.ElementTree import canonicalize

SKIPPED = 77
GUIDED = ("nal", "rel")
WITH_TRANSLATION_RULES = ("tax", "tlc", "rel")


def cases(folder: Path) -> Iterator[tuple[str, Path, Path, Path, Callable[[str], str]]]:
    """Yields name, query, document, expected text and how to compare."""
    for query in sorted(folder.glob("xmark/queries/*.xq")):
        expected = folder / "xmark/expected" / f"{query.stem}.xml"
        yield query.stem, query, folder / "xmark/auction.xml", expected, canonicalize
    for case in sorted(folder.glob("cases/*/")):
        yield case.name, case / "query.xq", case / "doc.xml", case / "expected.txt", str.strip


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xqopt")
    parser.add_argument("folder", type=Path)
    parser.add_argument("-a", "--algebra", action="append")
    parser.add_argument("--rules-only", action="store_true", help="skip the unoptimized plans")
    parser.add_argument("--reference", action="store_true", help="run the traps by the meanings")
    options = parser.parse_args()
    if not (options.folder / "xmark").is_dir():
        print(f"skipped: {options.folder} has no XMark suite")
        return SKIPPED
    listed = subprocess.check_output([options.xqopt, "algebras"], text=True).splitlines()
    passed = failed = 0
    for algebra in options.algebra or [line.split()[0] for line in listed]:
        passes: list[list[str]] = [[]] if options.rules_only else [["--no-rules"], []]
        if algebra in WITH_TRANSLATION_RULES and not options.rules_only:
            passes.append(["--canonical"])
        for flags in [*passes, ["--guide"]] if algebra in GUIDED else passes:
            slowest = (0.0, "")
            for name, query, document, expected, normal in cases(options.folder):
                if options.reference and query.parent.name == "queries":
                    continue
                command = [options.xqopt, "run", "-a", algebra, query, "-c", document, *flags]
                command += [document] if "--guide" in flags else []
                command += ["--reference"] if options.reference else []
                start = time.monotonic()
                run = subprocess.run(command, capture_output=True, text=True, timeout=600)
                slowest = max(slowest, (time.monotonic() - start, name))
                if run.returncode == 0 and normal(run.stdout) == normal(expected.read_text()):
                    passed += 1
                else:
                    failed += 1
                    print(f"FAILED {name} -a {algebra}", *flags, run.stderr or run.stdout[:200])
            print(f"-a {algebra}", *flags, f"slowest: {slowest[1]}, {slowest[0]:.1f} s", flush=True)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
