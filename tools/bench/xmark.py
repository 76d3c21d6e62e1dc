"""The XMark queries in xqopt and its peers."""

import statistics
import subprocess
import sys
from pathlib import Path
from xml.etree.ElementTree import canonicalize

from measure import (
    Command,
    Run,
    in_turns,
    median_lap,
    median_seconds,
    ms,
    print_heading,
    print_row,
    run,
    times,
)

JARS = "/usr/share/java/Saxon-HE.jar:/usr/share/java/basex.jar"
SAXON = ["java", "-cp", JARS, "net.sf.saxon.Query"]


class WarmPeer:
    """A peer that keeps the document loaded, and times each query when it is asked."""

    def __init__(self, name: str, document: Path, limit: float = 600):
        warm = Path(__file__).with_name("Warm.java")
        database = document.with_suffix(".basex")
        command: Command = ["java", "-cp", JARS, warm, name, document, database, str(limit)]
        self.name = name
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def seconds(self, query: Path) -> float:
        """Infinite if the query passes the limit, and NaN if it fails."""
        assert self.process.stdin and self.process.stdout
        print(query, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        if not answer:
            raise SystemExit(f"{self.name} failed on {query}")
        return float(answer)


class XMark:
    def __init__(self, xqopt: Path, folder: Path, scratch: Path, repeats: int, peer_repeats: int):
        self.xqopt, self.folder, self.scratch = xqopt, folder, scratch
        self.repeats, self.peer_repeats = repeats, peer_repeats
        self.queries = sorted(folder.glob("queries/*.xq"))

    def document(self, scale: int) -> Path:
        path = self.scratch / f"auction-{scale}.xml"
        if not path.exists():
            with path.open("w") as file:
                command: Command = [sys.executable, self.folder / "scale.py", str(scale)]
                subprocess.run(command, stdout=file, check=True)
        return path

    def whole_process(self) -> None:
        document = self.document(10)
        print_heading(
            "Whole process, XMark ×10, in ms", "query", "xqopt", "Saxon", "BaseX", "ratio"
        )
        ratios = []
        for query in self.queries:
            peers: list[Command] = [
                [*SAXON, f"-s:{document}", f"-q:{query}", "-strip:none"],
                ["basex", "-w", "-sindent=no", "-i", document, query],
            ]
            ours: Command = [self.xqopt, "run", query, "-c", document]
            own, *others = in_turns([ours, *peers], self.peer_repeats)
            own += [run(ours) for _ in range(self.repeats - self.peer_repeats)]
            if len({canonicalize(runs[0].output) for runs in [own, *others]}) != 1:
                raise SystemExit(f"the results of {query.name} differ")
            seconds = [median_seconds(runs) for runs in [own, *others]]
            ratios.append(min(seconds[1:]) / seconds[0])
            print_row(query.stem, *map(ms, seconds), times(ratios[-1]))
        print_row("geometric mean", "", "", "", times(statistics.geometric_mean(ratios)))

    def evaluation(self) -> None:
        document = self.document(10)
        peers = [WarmPeer(name, document) for name in ["saxon", "basex"]]
        print_heading(
            "Evaluation alone, XMark ×10, in ms", "query", "xqopt", "Saxon", "BaseX", "ratio"
        )
        ratios = []
        for query in self.queries:
            ours: Command = [self.xqopt, "run", query, "-c", document, "--time"]
            runs: list[Run] = []
            others = []
            # Ours run directly after each peer, while the machine has the same speed.
            for peer in peers:
                others.append(peer.seconds(query))
                runs += [run(ours) for _ in range(self.repeats)]
            own = median_lap(runs, "evaluate")
            ratios.append(min(others) / own)
            print_row(query.stem, ms(own), *map(ms, others), times(ratios[-1]))
        for peer in peers:
            peer.process.communicate()
        print_row("geometric mean", "", "", "", times(statistics.geometric_mean(ratios)))

    def loading(self) -> None:
        document = self.document(10)
        ours: Command = [self.xqopt, "run", self.queries[0], "-c", document]
        own, peers = in_turns([ours, ["xmllint", "--stream", document]], self.repeats)
        peer = median_seconds(peers)
        seconds, peak, size = median_seconds(own), own[0].peak_bytes, document.stat().st_size
        print_heading("Loading XMark ×10 and running Q1", "", "xqopt", "against", "ratio")
        print_row("ms, against `xmllint --stream`", ms(seconds), ms(peer), times(seconds / peer))
        print_row(
            "peak MB, against the file",
            f"{peak / 1e6:.0f}",
            f"{size / 1e6:.0f}",
            times(peak / size),
        )

    def growth(self) -> None:
        listed = run([self.xqopt, "algebras"]).output.splitlines()
        # Core has no joins: it is the nested loop that the others are held to.
        algebras = [name for line in listed if (name := line.split()[0]) != "core"]
        print_heading("Growth from XMark ×3 to ×32: whole process (evaluation)", "query", *algebras)
        documents = [self.document(3), self.document(32)]
        for query in self.queries:
            cells, results = [], set()
            for algebra in algebras:
                command: Command = [self.xqopt, "run", "-a", algebra, query, "--time", "-c"]
                small, large = in_turns([[*command, each] for each in documents], self.peer_repeats)
                whole = median_seconds(large) / median_seconds(small)
                alone = median_lap(large, "evaluate") / median_lap(small, "evaluate")
                cells.append(f"{times(whole)} ({alone:.0f}×)")
                results.add(large[0].output)
            if len(results) != 1:
                raise SystemExit(f"the algebras differ on {query.name}")
            print_row(query.stem, *cells)

    def compiling(self) -> None:
        print_heading("Compiling, whole process, in ms", "query", "xqopt", "Saxon", "ratio")
        for query in self.queries:
            own = median_seconds(run([self.xqopt, query]) for _ in range(self.repeats))
            # With no document, Saxon compiles the query and stops at its first step.
            saxon = [*SAXON, f"-q:{query}"]
            peer = median_seconds(run(saxon, "XPDY0002") for _ in range(self.peer_repeats))
            print_row(query.stem, ms(own), ms(peer), times(peer / own))
