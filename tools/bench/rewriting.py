"""How the rewrite engine scales with the plan and with the rules."""

import json
import re
import statistics
from pathlib import Path

from measure import Command, median_lap, ms, print_heading, print_row, run, times

HERE = Path(__file__).parent


def wide_query(blocks: int) -> str:
    """Independent correlated counts, side by side."""
    return ",\n".join(
        f"for $a in /r/a{n} return count(/r/b{n}[@k = $a/@k and @v > {n}])" for n in range(blocks)
    )


def deep_query(blocks: int) -> str:
    """One block with a long chain of clauses."""
    clauses = (
        f"for $v{n + 1} in $v{n}/a let $k{n} := $v{n}/@k where $k{n} = $v{n + 1}/@k"
        for n in range(blocks)
    )
    return "for $v0 in /r\n" + "\n".join(clauses) + "\nreturn $v0"


def idle_rules(count: int) -> str:
    """Rules that begin with the commonest operators, and match nothing."""
    shapes = [
        "Step[child, absent{0}](?e) => ?e",
        'Select{{Compare[=](?e, "absent{0}")}}(?t) => ?t',
        "UnnestMap[?x]{{Call[absent{0}](?e)}}(?t) => UnnestMap[?x]{{?e}}(?t)",
        "Call[count](Step[parent, absent{0}](?e)) => 0",
    ]
    return "".join(f"rule idle-{n}: {shapes[n % len(shapes)].format(n)}\n" for n in range(count))


class Rewriting:
    def __init__(self, xqopt: Path, scratch: Path, repeats: int):
        self.xqopt, self.scratch, self.repeats = xqopt, scratch, repeats

    def saved(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text)
        return self.scratch / name

    def operators(self, query: Path) -> int:
        printed = run([self.xqopt, "--no-rules", "--emit", "json", query]).output
        return len(json.loads(printed)["plan"]["operators"])

    def scaling(self) -> None:
        print_heading("Rewriting, in ms", "change", "before", "after", "ratio")
        for shape, query_of, blocks in [("wide", wide_query, 31), ("deep", deep_query, 50)]:
            small, large = (self.saved(f"{n}.xq", query_of(n)) for n in [blocks, blocks * 10])
            before, after = (
                median_lap([self.xqopt, q], "rewrite", self.repeats) for q in [small, large]
            )
            fewer, more = self.operators(small), self.operators(large)
            change = f"a {shape} plan, from {fewer} to {more:,} operators"
            print_row(change, ms(before), ms(after), times(after / before))

        command: Command = [self.xqopt, self.saved("rules.xq", wide_query(100)), "-r", "default"]
        before = median_lap(command, "rewrite", self.repeats)
        after = median_lap(
            [*command, "-r", self.saved("idle.rules", idle_rules(1000))], "rewrite", self.repeats
        )
        print_row(
            "1,000 more rules that do not match", ms(before), ms(after), times(after / before)
        )

    def against_maude(self) -> None:
        term = "Fib(" + "Next(" * 22 + "Zero" + ")" * 23
        script = self.saved("fib.maude", f"load {HERE / 'peano.maude'}\nreduce {term} .\nquit\n")
        own: Command = [
            self.xqopt,
            "-r",
            HERE / "peano.rules",
            "-e",
            f"algebra core {term}",
            "--max-firings",
            "10000000",
            "--max-plan-size",
            "10000000",
        ]
        commands: list[Command] = [own, ["maude", "-no-banner", "-batch", script]]
        runs = [[run(command) for _ in range(self.repeats)] for command in commands]
        results = [runs[0][0].output, runs[1][0].output.split("result Peano:")[1]]
        if len({len(re.findall("Next", result)) for result in results}) != 1:
            raise SystemExit("the two rewrite systems give different numbers")
        ours, theirs = (statistics.median(each.seconds for each in some) for some in runs)
        print_heading(
            "A pure rewrite system, whole process, in ms", "", "xqopt", "Maude", "xqopt takes"
        )
        print_row("Fibonacci of 22, in unary", ms(ours), ms(theirs), times(ours / theirs))
