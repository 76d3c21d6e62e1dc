#!/usr/bin/env python3
"""Checks the format of all code, and lints it. Takes the folder of a finished release build."""

import argparse
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = [".ci", "algebra", "examples", "grammar", "papers", "rules", "runtime", "tests", "tools"]


def files(*patterns: str) -> list[str]:
    found = (path for folder in FOLDERS for p in patterns for path in (ROOT / folder).rglob(p))
    return sorted(str(path.relative_to(ROOT)) for path in found if "node_modules" not in path.parts)


def passes(command: list[str]) -> bool:
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if run.returncode != 0:
        print(f"{command[0]} failed:\n{run.stdout}{run.stderr}", flush=True)
    return run.returncode == 0


def tidy(build: Path, entry: dict[str, str]) -> bool:
    """Lints one unity batch, unless it has passed since it was last compiled."""
    arguments = shlex.split(entry["command"])
    compiled = Path(entry["directory"]) / arguments[arguments.index("-o") + 1]
    stamp = compiled.with_suffix(".tidy")
    inputs = [compiled, ROOT / ".clang-tidy"]
    if stamp.exists() and all(stamp.stat().st_mtime > path.stat().st_mtime for path in inputs):
        return True
    # The compiler has given its warnings already, and knows flags that clang does not.
    config = f"--config-file={ROOT / '.clang-tidy'}"
    if not passes(["clang-tidy-19", config, "-p", str(build), "--extra-arg=-w", entry["file"]]):
        return False
    stamp.touch()
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    build: Path = parser.parse_args().build.resolve()

    typed = [name for name in files("*.py") if not name.startswith("tests/")]
    commands = [
        ["clang-format-19", "--dry-run", "--Werror", *files("*.h", "*.cpp")],
        ["shellcheck", "--external-sources", ".ci/run", *files("*.sh", "*.bash")],
        ["/usr/bin/flake8", "--max-line-length=100", *files("*.py")],
        *([script] for script in files("lint.sh")),
    ]
    for folder in sorted({Path(name).parent for name in typed}):
        scripts = [name for name in typed if Path(name).parent == folder]
        commands.append(["/usr/bin/mypy", "--strict", f"--cache-dir={build / 'mypy'}", *scripts])
    results = [passes(command) for command in commands]

    entries: list[dict[str, str]] = json.loads((build / "compile_commands.json").read_text())
    written = [entry for entry in entries if "_parser.dir" not in entry["command"]]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results += pool.map(lambda entry: tidy(build, entry), written)
    print(f"lint: {results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
