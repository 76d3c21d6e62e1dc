#!/usr/bin/env python3
"""Runs xqopt and its peers side by side, checks that they agree, and prints medians and ratios."""

import argparse
import subprocess
import tempfile
from pathlib import Path

from rewriting import Rewriting
from shapes import Shapes
from xmark import XMark

ROOT = Path(__file__).resolve().parents[2]
PARTS = ["process", "evaluation", "loading", "growth", "compiling", "scaling", "maude"]
PARTS += ["shapes", "shape-growth"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xmark", type=Path, help="a folder with queries/, auction.xml and scale.py")
    parser.add_argument("--only", action="append", choices=PARTS)
    parser.add_argument("--xqopt", type=Path, default=ROOT / "build/xqopt")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--peer-repeats", type=int, default=3)
    parser.add_argument("--shapes", type=Path, help="a folder of queries; default: XMARK/../shapes")
    parser.add_argument("--shape-scale", type=int, default=16, help="the size of their document")
    parser.add_argument("--limit", type=float, default=10, help="the seconds that a shape may take")
    options = parser.parse_args()
    if not (options.xmark / "scale.py").exists():
        parser.error(f"{options.xmark} has no scale.py")
    subprocess.run(
        [ROOT / "tools/install-packages.sh", ROOT / "tools/bench/packages.txt"], check=True
    )

    with tempfile.TemporaryDirectory() as scratch:
        xmark = XMark(
            options.xqopt, options.xmark, Path(scratch), options.repeats, options.peer_repeats
        )
        # These runs are short, so there are more of them.
        rewriting = Rewriting(options.xqopt, Path(scratch), options.repeats * 5)
        folder = options.shapes or options.xmark / "../shapes"
        shapes = Shapes(xmark, folder, options.shape_scale, options.limit)
        work = [
            xmark.whole_process,
            xmark.evaluation,
            xmark.loading,
            xmark.growth,
            xmark.compiling,
            rewriting.scaling,
            rewriting.against_maude,
            shapes.against_peers,
            shapes.growth,
        ]
        for name, part in zip(PARTS, work):
            if name in (options.only or PARTS):
                part()


if __name__ == "__main__":
    main()
