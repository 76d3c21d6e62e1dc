"""No option of any command writes over an input or a source.

The options come from the program's help. A new one that names a file fails here until it is listed
as one that reads, or in WRITERS.
"""

import os
import re
import shlex
import unittest
from dataclasses import dataclass

from program import XQOPT, ProgramTest, commands, options_with_values

ONLY_READ = {"--algebra", "--rules", "--context", "--guide", "--shard"}

# No name has an extension, so these are spared only because the run reads them.
INPUTS = {
    "query": 'import module namespace m = "urn:m" at "module"; declare option pf:guide "guide";'
             'm:f() + count(//a)',
    "module": 'module namespace m = "urn:m"; declare function m:f() { 1 };',
    "opener": 'count(doc(concat("com", "puted"))/* | doc("named")/* | collection("shelf")//a)',
    "plan": 'algebra nal\nimport "imported"\n1',
    "rules": 'algebra nal\nimport "imported"\nrule wrong: Call[count](?e) => 7',
    "imported": "algebra nal\n",
    "context": '<!DOCTYPE r SYSTEM "dtd"><r><a/>&e;</r>',
    "dtd": '<!ENTITY e SYSTEM "entity">',
    "entity": "<b/>",
    "guide": "<r><a/><b/></r>",
    "named": "<r/>",
    "computed": "<r/>",
    "shelf/member.xml": "<r/>",
    "cases": "format 1\n\n=== one\nrules: ./rules\n--- query\n1\n--- result\n1\n",
}

# These are spared although no run reads them.
SOURCES = {
    "s.xq": "2",
    "s.xqm": "module namespace s = 'urn:s';",
    "library.xq": "xquery version '1.0'; module namespace s = 'urn:s';",
    "s.plan": "algebra nal 2",
    "s.rules": "algebra nal",
    "s.sig": "algebra s",
    "s.cases": "format 1\n",
    "S.XML": "<s/>",
    "s.dtd": "<!ELEMENT s EMPTY>",
}

QUERY = "query -r rules -c context --dtd", "query module guide rules imported"
DOCUMENTS = "dtd entity computed named shelf/member.xml"


@dataclass
class Writer:
    """A command line that writes the file `written` if it is given `value`."""

    line: str
    reads: str
    value: str = "out"
    written: str = "out"
    own_kind: str = ""  # The sources that are of the kind that it writes.

    @property
    def takes_folder(self) -> bool:
        return self.written == "out" and ("--emit" in self.line or "--dot" in self.line)


WRITERS = {
    ("", "--output"): [
        Writer(QUERY[0] + " --emit json", QUERY[1] + " context"),
        Writer("plan --dot", "plan imported"),
        Writer("opener -c context --dtd --analyze --emit plan", "opener context " + DOCUMENTS,
               own_kind="s.plan"),
        Writer("-a core query --emit xquery", "query module", own_kind="s.xq"),
        Writer(QUERY[0] + " --emit json", QUERY[1], "steps/", "steps/01-rules.json"),
    ],
    ("run", "--output"): [
        Writer(QUERY[0], QUERY[1] + " dtd entity", own_kind="S.XML"),
        Writer("opener", "opener computed named shelf/member.xml", own_kind="S.XML"),
        Writer("-e 'count(collection())' --engine sqlite:database", "database", own_kind="S.XML"),
        Writer("-e 'doc(\"guide\")' --engine sqlite:database", "guide", own_kind="S.XML"),
    ],
    ("run", "--save-case"): [
        Writer("-e 'count(//a)' -r rules -c context --dtd --verify",
               "rules imported context dtd entity", own_kind="s.cases"),
    ],
    ("run", "--engine"): [Writer("-e 1", "", "sqlite:out")],
    ("compare", "--output"): [
        Writer(QUERY[0] + " -a nal --emit json", QUERY[1] + " context dtd entity"),
    ],
    ("explore", "--output"): [
        Writer(QUERY[0] + " --emit json", QUERY[1] + " context dtd entity"),
        Writer("plan --emit plan", "plan imported", own_kind="s.plan"),
    ],
    ("rules", "--output"): [Writer("-r rules --dot", "rules imported")],
    ("bench", "--output"): [
        Writer(QUERY[0] + " --runs 1 --emit json", QUERY[1] + " context dtd entity"),
        Writer("opener --runs 1 --emit csv", "opener computed named shelf/member.xml"),
        Writer("plan --runs 1", "plan imported", "steps/", "steps/runs.csv"),
    ],
    ("equiv", "--output"): [
        Writer("query -e 0 -c context --dtd", "query module context dtd entity", own_kind="S.XML"),
        Writer("-e 'count(doc(\"named\")/* | doc(\"computed\")/*)' -e 0", "named computed",
               "out.xml", "out-2.xml", "S.XML"),
    ],
    ("prove", "--save-smt"): [Writer("rules --no-check", "rules imported")],
    ("test", "--junit"): [Writer("cases", "cases rules imported")],
    ("fuzz", "--export"): [Writer("-r rules -n 10", "rules imported")],
    ("fuzz", "--save-case"): [
        Writer("-r rules -n 200 --failures 1", "rules imported", own_kind="s.cases"),
    ],
    ("shred", "--output"): [
        Writer("context --dtd", "context dtd entity", "out", written, own_kind)
        for written, own_kind in [("out.csv", ""), ("out_guide.xml", "S.XML")]
    ],
    ("shred", "--engine"): [Writer("guide", "guide", "sqlite:out")],
    ("support", "--output"): [Writer("man", "")],
}


class Outputs(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        for name, text in (INPUTS | SOURCES).items():
            self.write(name, text)
        self.xqopt("shred", "guide", "--engine", "sqlite:database")
        (self.folder / "steps").mkdir()

    def files(self) -> dict[str, bytes]:
        paths = (path for path in self.folder.rglob("*") if path.is_file())
        return {str(path.relative_to(self.folder)): path.read_bytes() for path in paths}

    def assert_refused(self, arguments: list[str], message: str) -> None:
        before = self.files()
        self.assertRegex(self.xqopt(*arguments, status=2).stderr, message)
        self.assertEqual(self.files(), before)

    def test_every_option_that_names_a_file_is_known(self) -> None:
        found = {
            (command, option)
            for command in commands()
            for option, value in options_with_values(command).items()
            if re.search(r"FILE|DIR|PREFIX|PATH|DOC|URL|\.\w", value) and option not in ONLY_READ
        }
        self.assertEqual(found, set(WRITERS))

    def test_every_writer_spares_every_input_and_source(self) -> None:
        for (command, option), writers in WRITERS.items():
            for writer in writers:
                with self.subTest(command=command, option=option, line=writer.line):
                    self.walk([*command.split(), *shlex.split(writer.line), option], writer)

    def walk(self, line: list[str], writer: Writer) -> None:
        written = self.folder / writer.written
        # It does write, and writes again over what it wrote.
        before = self.files()
        for _ in range(2):
            self.assertIn(self.xqopt(*line, writer.value, status=None).returncode, (0, 1))
            self.assertTrue(written.is_file())
        if line[-1] != "--engine":
            written.chmod(0o444)
            self.assert_refused([*line, writer.value], "Permission denied")
        for name in self.files().keys() - before.keys():
            (self.folder / name).unlink()
        if not writer.takes_folder:
            written.mkdir()
            self.assert_refused([*line, writer.value], "Is a directory|unable to open")
            written.rmdir()

        sources = [name for name in SOURCES if name != writer.own_kind]
        if line[-1] != "--engine":
            sources.append("database")
        refusal = "would overwrite an input|is not a database|a file of cases begins with"
        for name in writer.reads.split() + sources:
            with self.subTest(name=name):
                if writer.value.endswith(writer.written):
                    value = writer.value.removesuffix(writer.written) + name
                    self.assert_refused([*line, value], refusal)
                links = [os.symlink] if name in sources else [os.symlink, os.link]
                for link in links:
                    link(self.folder / name, written)
                    try:
                        self.assert_refused([*line, writer.value], refusal)
                    finally:
                        written.unlink()

    def test_a_forgotten_name_after_junit(self) -> None:
        self.write("a.cases", INPUTS["cases"])
        self.assert_refused(["test", "--update", "--junit", "a.cases", "cases"], "regression cases")

    def test_two_options_do_not_share_a_file(self) -> None:
        self.assert_refused(["fuzz", "--export", "x", "--save-case", "./x"], "both write")
        self.assert_refused(["run", "-e", "1", "--engine", "sqlite:new", "-o", "new"], "an input")

    def test_standard_input_is_an_input(self) -> None:
        self.assertEqual(os.system(f"cd {self.folder} && {shlex.quote(XQOPT)} run - -o plan "
                                   "< plan 2> /dev/null") >> 8, 2)
        self.assertEqual((self.folder / "plan").read_text(), INPUTS["plan"])

    def test_run_may_replace_its_context_document(self) -> None:
        (self.folder / "guide").chmod(0o666)
        self.xqopt("run", "-e", "<n>{count(//*)}</n>", "-c", "guide", "--guide", "guide",
                   "-o", "./guide")
        self.assertEqual((self.folder / "guide").read_text(), "<n>3</n>")
        self.assertEqual((self.folder / "guide").stat().st_mode & 0o777, 0o666)

    def test_update_spares_a_read_only_file(self) -> None:
        self.write("u.cases", "format 1\n\n=== u\n--- query\n1\n--- result\n?\n").chmod(0o444)
        self.assert_refused(["test", "--update", "u.cases"], "Permission denied")

    def test_a_read_only_database_is_only_read(self) -> None:
        (self.folder / "database").chmod(0o444)
        self.assert_refused(["shred", "named", "--engine", "sqlite:database"], "readonly")
        run = self.xqopt("run", "-e", "count(collection())", "--engine", "sqlite:database")
        self.assertEqual(run.stdout, "1")


if __name__ == "__main__":
    unittest.main()
