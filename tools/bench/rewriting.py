"""How the rewrite engine scales with the plan and with the rules."""

import json
import re
from pathlib import Path
from statistics import median

from measure import (
    Command,
    in_turns,
    median_ratio,
    ms,
    print_heading,
    print_row,
    run,
    times,
)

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


def nested_loops(blocks: int) -> str:
    """Each block in the return of the one before."""
    inner = "".join(f"return for $v{n + 1} in $v{n}/a\n" for n in range(blocks))
    return f"for $v0 in /r\n{inner}return $v{blocks}"


def nested_lets(blocks: int) -> str:
    inner = "".join(f"return let $v{n + 1} := $v{n}/a\n" for n in range(blocks))
    return f"let $v0 := /r\n{inner}return $v{blocks}"


def nested_predicates(blocks: int) -> str:
    return "/r" + "[a" * blocks + "]" * blocks


# With the number of blocks that makes about 500 operators.
SHAPES = [
    ("blocks side by side", wide_query, 29),
    ("clauses in one block", deep_query, 61),
    ("nested loops", nested_loops, 123),
    ("nested `let`s", nested_lets, 123),
    ("nested predicates", nested_predicates, 123),
]


def idle_rules(count: int) -> str:
    """Rules that begin with the commonest operators, and match nothing."""
    shapes = [
        "Step[child, absent{0}](?e) => ?e",
        'Select{{Compare[=](?e, "absent{0}")}}(?t) => ?t',
        "UnnestMap[?x]{{Step[self, absent{0}](?e)}}(?t) => UnnestMap[?x]{{?e}}(?t)",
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

    def print_change(self, change: str, before: Command, after: Command) -> None:
        timed = in_turns([[*before, "--time"], [*after, "--time"]], self.repeats)
        first, second = ([each.lap("rewrite") for each in runs] for runs in timed)
        print_row(change, ms(median(first)), ms(median(second)), times(median_ratio(first, second)))

    def scaling(self) -> None:
        print_heading("Rewriting, in ms", "change", "before", "after", "ratio")
        for shape, query_of, blocks in SHAPES:
            small, large = (self.saved(f"{n}.xq", query_of(n)) for n in [blocks, blocks * 10])
            change = f"{shape}, from {self.operators(small)} to {self.operators(large):,} operators"
            self.print_change(change, [self.xqopt, small], [self.xqopt, large])

        command: Command = [self.xqopt, self.saved("rules.xq", wide_query(100)), "-r", "default"]
        idle = self.saved("idle.rules", idle_rules(1000))
        self.print_change("1,000 more rules that do not match", command, [*command, "-r", idle])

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
        runs = in_turns([own, ["maude", "-no-banner", "-batch", script]], self.repeats)
        results = [runs[0][0].output, runs[1][0].output.split("result Peano:")[1]]
        if len({len(re.findall("Next", result)) for result in results}) != 1:
            raise SystemExit("the two rewrite systems give different numbers")
        ours, theirs = ([each.seconds for each in some] for some in runs)
        print_heading(
            "A pure rewrite system, whole process, in ms", "", "xqopt", "Maude", "xqopt takes"
        )
        ratio = median_ratio(theirs, ours)
        print_row("Fibonacci of 22, in unary", ms(median(ours)), ms(median(theirs)), times(ratio))
