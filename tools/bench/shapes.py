"""Ordinary queries on the XMark document that are quadratic as they are written."""

import math
import re
import statistics
import subprocess
from pathlib import Path

from measure import Command, Run, median_lap, ms, print_heading, print_row, run, times
from xmark import WarmPeer, XMark

ALGEBRAS = ["nal", "rsf", "tax", "tlc", "bsa", "rel"]


class Shapes:
    def __init__(self, xmark: XMark, folder: Path, scale: int, limit: float):
        self.xmark, self.folder, self.scale, self.limit = xmark, folder, scale, limit

    def queries(self) -> list[Path]:
        queries = sorted(self.folder.glob("*.xq"))
        if not queries:
            raise SystemExit(f"{self.folder} has no queries; name another folder with --shapes")
        return queries

    def command(self, query: Path, scale: int, algebra: str = "nal") -> Command:
        document = self.xmark.document(scale)
        return [self.xmark.xqopt, "run", "-a", algebra, query, "-c", document, "--time"]

    def check(self, query: Path) -> None:
        """Against the result on the unscaled document, if one lies beside the query."""
        expected = query.with_suffix(".txt")
        if expected.exists():
            if run(self.command(query, 1)).output.strip() != expected.read_text().strip():
                raise SystemExit(f"the result of {query.name} is wrong")

    def cell(self, seconds: float) -> str:
        if math.isnan(seconds):
            return "fails"
        return f"> {ms(self.limit)}" if math.isinf(seconds) else ms(seconds)

    def against_peers(self) -> None:
        queries = self.queries()
        document = self.xmark.document(self.scale)
        peers = [WarmPeer(name, document, self.limit) for name in ["saxon", "basex"]]
        title = f"Shapes, evaluation alone, XMark ×{self.scale}, in ms"
        print_heading(title, "query", "xqopt", "Saxon", "BaseX", "ratio")
        ratios = []
        for query in queries:
            self.check(query)
            others = [peer.seconds(query) for peer in peers]
            runs = [run(self.command(query, self.scale)) for _ in range(self.xmark.repeats)]
            own = median_lap(runs, "evaluate")
            faster = min((each for each in others if not math.isnan(each)), default=math.inf)
            ratios.append(min(faster, self.limit) / own)
            ratio = ("> " if math.isinf(faster) else "") + times(ratios[-1])
            print_row(query.stem, ms(own), *map(self.cell, others), ratio)
        for peer in peers:
            peer.process.communicate()
        print_row("geometric mean", "", "", "", times(statistics.geometric_mean(ratios)))

    def evaluation(self, command: Command) -> float:
        """Infinite past the limit on time or on memory."""
        try:
            done = subprocess.run(
                [*command, "--max-memory", "2G"], capture_output=True, text=True, timeout=self.limit
            )
        except subprocess.TimeoutExpired:
            return math.inf
        if done.returncode == 3:
            return math.inf
        done.check_returncode()
        return Run(0, 0, done.stdout, done.stderr).lap("evaluate")

    def growth(self) -> None:
        """The power of n by which the time grows, beside the one that `compare` expects."""
        small = max(self.scale // 4, 1)
        title = f"Shapes, growth from XMark ×{small} to ×{self.scale}: measured power (expected)"
        print_heading(title, "query", *ALGEBRAS)
        for query in self.queries():
            table = run([self.xmark.xqopt, "compare", query, "-a", ",".join(ALGEBRAS)]).output
            row = re.findall(r"^expected growth +(.*)", table, re.M)[0]
            expected = dict(zip(ALGEBRAS, re.split(r"  +", row)))
            cells = []
            for algebra in ALGEBRAS:
                before = self.evaluation(self.command(query, small, algebra))
                after = before
                if math.isfinite(before):
                    after = self.evaluation(self.command(query, self.scale, algebra))
                power = "stopped"
                if math.isfinite(after):
                    power = f"{math.log(after / before, self.scale / small):.1f}"
                cells.append(f"{power} ({expected[algebra]})")
            print_row(query.stem, *cells)
