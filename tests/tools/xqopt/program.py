"""Running the program, whose path is the first argument, in a scratch folder."""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

XQOPT = str(Path(sys.argv.pop(1)).resolve())


def help_of(*command: str) -> str:
    return subprocess.check_output([XQOPT, *command, "--help"], text=True)


def commands() -> list[str]:
    """All of them, and "" for the one without a name."""
    return ["", *re.findall(r"^  (\w+)", help_of().partition("\nCommands")[2], re.M)]


def options_with_values(command: str) -> dict[str, str]:
    """Each long option that takes a value, with what its help calls that value."""
    return dict(re.findall(r"^  (?:-\w,)?(--[\w-]+) (\S+)", help_of(*command.split()), re.M))


class ProgramTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def xqopt(self, *arguments: str, status: int | None = 0,
              stdin: str = "") -> subprocess.CompletedProcess[str]:
        run = subprocess.run([XQOPT, *arguments], cwd=self.folder, input=stdin, timeout=120,
                             capture_output=True, encoding="utf-8", errors="replace")
        if status is not None:
            self.assertEqual(run.returncode, status, f"{arguments}\n{run.stderr}")
        return run
