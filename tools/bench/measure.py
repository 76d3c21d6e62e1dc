"""Running programs, and printing what they took."""

import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    output: str
    messages: str

    def lap(self, work: str) -> float:
        """The seconds that `xqopt --time` reported for a part of its work."""
        return float(re.findall(rf"^{work}: (\S+) ms$", self.messages, re.M)[0]) / 1000


def run(command: Command, expected_error: str = "") -> Run:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=messages
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        messages.seek(0)
        result = Run(
            seconds, usage.ru_maxrss * 1024, output.read().decode(), messages.read().decode()
        )
    if process.returncode != 0 and not (expected_error and expected_error in result.messages):
        raise SystemExit(f"failed: {' '.join(map(str, command))}\n{result.messages}")
    return result


def in_turns(commands: Sequence[Command], repeats: int) -> list[list[Run]]:
    """The runs of each command. They take turns, so that a slow minute slows all of them."""
    rounds = [[run(command) for command in commands] for _ in range(repeats)]
    return [list(runs) for runs in zip(*rounds)]


def median_seconds(runs: Iterable[Run]) -> float:
    return statistics.median(each.seconds for each in runs)


def median_ratio(before: Iterable[float], after: Iterable[float]) -> float:
    """Of times that were taken in turns. Neighbours share the machine's speed; medians may not."""
    return statistics.median(second / first for first, second in zip(before, after))


def median_lap(runs: Iterable[Run], work: str) -> float:
    return statistics.median(each.lap(work) for each in runs)


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    print_row(*columns)
    print("|---" + "|---:" * (len(columns) - 1) + "|")


def ms(seconds: float) -> str:
    return f"{seconds * 1000:,.0f}" if seconds >= 0.1 else f"{seconds * 1000:.1f}"


def times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.1f}×" if ratio >= 2 else f"{ratio:.2f}×"
