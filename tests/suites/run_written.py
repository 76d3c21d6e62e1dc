#!/usr/bin/env python3
"""Has Saxon run what `--emit xquery` writes for the XMark queries of a suite folder."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from run_suites import SKIPPED, cases


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xqopt")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--saxon", type=Path, default=Path("/usr/share/java/Saxon-HE.jar"))
    options = parser.parse_args()
    for needed in (options.folder / "xmark", options.saxon):
        if not needed.exists():
            print(f"skipped: there is no {needed}")
            return SKIPPED
    saxon = ["java", "-cp", str(options.saxon), "net.sf.saxon.Query"]
    verdicts = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, query, document, expected, normal in cases(options.folder):
            if query.parent.name != "queries":
                continue
            written = Path(scratch, f"{name}.xq")
            # One run serves both algebras if they give the same text.
            results: dict[str, bool] = {}
            for algebra in ("bsa", "core"):
                subprocess.run([options.xqopt, "-a", algebra, query, "-o", written], check=True)
                text = written.read_text()
                if text not in results:
                    command = [*saxon, f"-s:{document}", f"-q:{written}"]
                    result = subprocess.check_output(command, text=True)
                    results[text] = normal(result) == normal(expected.read_text())
                verdicts.append(results[text])
                if not results[text]:
                    print(f"FAILED {name} -a {algebra}\n{text}")
    print(f"{sum(verdicts)} of {len(verdicts)} passed")
    return 0 if verdicts and all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
