"""What the tests of files and of the page have in common. The program is the first argument."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = str(Path(sys.argv.pop(1)).resolve())
QUERY = "examples/loans-per-book.xq"
DOCUMENT = "examples/library.xml"
# Markup, quotes, and what Graphviz would take for an escape or an entity.
AWKWARD = r"</script><b x='1'>\N\\ ]]> &lt;"
AWKWARD_QUERY = 'for $x in /a return ("' + AWKWARD.replace("&", "&amp;") + '", $x)'


class ProgramTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def xqopt(self, *arguments: str | Path, status: int = 0) -> subprocess.CompletedProcess[str]:
        run = subprocess.run([PROGRAM, *arguments], capture_output=True, encoding="utf-8")
        self.assertEqual(run.returncode, status, run.stderr)
        return run

    def written(self, name: str, *arguments: str | Path) -> Path:
        self.assertEqual(self.xqopt(*arguments, "-o", f"{self.folder}/{name}").stderr, "")
        return self.folder / name

    def algebras(self) -> list[str]:
        return self.xqopt("compare", "-e", "1").stdout.splitlines()[0].split()
