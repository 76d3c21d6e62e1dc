#!/usr/bin/env python3
"""Checks that rules/editions.txt knows the shipped rules as they are, or adds an edition for them.

A user's case that names an older edition is only outdated when the shipped rules give it another
plan. If they changed within one edition, the case would fail.
"""

import argparse
import hashlib
import re
import sys
from pathlib import Path

TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*"|`(?:[^`\\\n]|\\.)*`|Q\{[^{}\n]*\}|#.*|[\w-]+|\S')
EDITION = re.compile(r"^edition: *(\d+)$", re.MULTILINE)


def fingerprint(root: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted((root / "rules").rglob("*.rules")):
        tokens = [token for token in TOKEN.findall(path.read_text("utf-8")) if token[0] != "#"]
        digest.update(" ".join([path.relative_to(root).as_posix(), *tokens, "\n"]).encode())
    return digest.hexdigest()[:16]


def case_files(root: Path) -> list[Path]:
    return sorted((root / "plans").rglob("*.cases"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--raise", dest="add", action="store_true", help="add an edition")
    parser.add_argument("--root", type=Path, default=Path(__file__).resolve().parent.parent)
    arguments = parser.parse_args()
    table = arguments.root / "rules" / "editions.txt"
    edition, recorded = table.read_text("utf-8").splitlines()[-1].split()
    actual = fingerprint(arguments.root)

    if actual != recorded:
        if not arguments.add:
            print(f"The shipped rules differ from edition {edition}. Run tools/edition.py --raise.")
            return 1
        edition = str(int(edition) + 1)
        with table.open("a", encoding="utf-8") as file:
            file.write(f"{edition} {actual}\n")
        # The project's own cases stay strict: their plans change only by `xqopt test --update`.
        for path in case_files(arguments.root):
            text = EDITION.sub(f"edition: {edition}", path.read_bytes().decode())
            path.write_bytes(text.encode())

    behind = [
        path
        for path in case_files(arguments.root)
        if set(EDITION.findall(path.read_text("utf-8").split("\n=== ")[0])) != {edition}
    ]
    for path in behind:
        print(f"{path} needs the line 'edition: {edition}' under its format.")
    return 1 if behind else 0


if __name__ == "__main__":
    sys.exit(main())
