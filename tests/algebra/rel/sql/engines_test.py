#!/usr/bin/env python3
"""The SQL back ends with real servers. The argument names one of the classes below."""

import os
import re
import sqlite3
import subprocess
import sys
import tempfile
import unittest
from contextlib import closing
from pathlib import Path
from xml.etree.ElementTree import canonicalize

from server import Server, programs, running_server

SKIPPED = 77
SUITES = Path(os.environ.get("XQOPT_SUITES", "../shared"))


class WithServer(unittest.TestCase):
    server: Server

    @classmethod
    def setUpClass(cls) -> None:
        cls.server = cls.enterClassContext(running_server())

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def xqopt(self, *arguments: str | Path, status: int = 0,
              stdin: str = "") -> subprocess.CompletedProcess[str]:
        command = [Path(os.environ["XQOPT"]).resolve(), *arguments]
        run = subprocess.run(command, cwd=self.folder, input=stdin, capture_output=True, text=True,
                             timeout=300)
        self.assertEqual(run.returncode, status, run.stderr)
        return run

    def query(self, engine: str, text: str, *more: str) -> str:
        return self.xqopt("run", "--engine", engine, "-e", text, *more).stdout

    def engines(self) -> list[str]:
        return [f"sqlite:{self.folder}/test.db", self.server.new_database()]

    def sql(self, engine: str, statement: str) -> str:
        """The rows as psql prints them, through a client that is not ours."""
        if not engine.startswith("sqlite:"):
            return self.server.psql(engine, statement)
        with closing(sqlite3.connect(engine.removeprefix("sqlite:"))) as connection:
            rows = connection.execute(statement).fetchall()
        return "\n".join("|".join(str(field) for field in row) for row in rows)

    def write(self, name: str, text: str) -> None:
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text)


class Differential(WithServer):
    def test_against_core(self) -> None:
        environment = {**os.environ, "XQOPT_TEST_POSTGRESQL": self.server.url()}
        self.assertEqual(subprocess.call([os.environ["XQOPT_TEST_SQL"]], env=environment), 0)


class Databases(WithServer):
    def test_documents_are_reused_by_content(self) -> None:
        for engine in self.engines():
            self.write("it's.xml", "<a>1</a>")
            written = (self.folder / "it's.xml").stat().st_mtime_ns
            self.assertIn("1 loaded", self.xqopt("shred", "it's.xml", "--engine", engine).stderr)
            self.assertEqual(self.query(engine, "/a", "-c", "it's.xml"), "<a>1</a>")
            self.assertEqual(self.sql(engine, "SELECT serial FROM xq_document"), "1")
            self.write("it's.xml", "<a>2</a>")
            os.utime(self.folder / "it's.xml", ns=(written, written))
            both = self.query(engine, "/a, collection()", "-c", "it's.xml")
            self.assertEqual(both, "<a>2</a>" * 2)
            self.assertEqual(self.sql(engine, "SELECT count(*) FROM xq_node"), "3")

    def test_a_collection_follows_its_folder(self) -> None:
        for engine in self.engines():
            self.write("c/b.xml", "<b/>")
            self.assertEqual(self.query(engine, "collection('c')/*"), "<b/>")
            self.write("c/a.xml", "<b/>")
            self.write("c/0.xml", "<z/>")
            self.assertEqual(self.query(engine, "collection('c')/*"), "<z/><b/><b/>")
            for name in ("a", "0"):
                (self.folder / f"c/{name}.xml").unlink()
            self.assertEqual(self.query(engine, "collection('c')/*"), "<b/>")

    def test_a_failed_load_changes_nothing(self) -> None:
        self.write("bad.xml", "<a>" + "<b>text</b>" * 5000)
        for engine in self.engines():
            self.write("good.xml", "<old/>")
            self.xqopt("shred", "good.xml", "bad.xml", "--engine", engine, status=2)
            if engine.startswith("sqlite"):
                self.assertFalse((self.folder / "test.db").exists())
            else:
                self.assertEqual(self.sql(engine, "SELECT to_regclass('xq_node')"), "")
            self.xqopt("shred", "good.xml", "--engine", engine)
            self.write("good.xml", "<new/>")
            run = self.xqopt("shred", "good.xml", "bad.xml", "--engine", engine, status=2)
            self.assertIn("bad.xml:1:", run.stderr)
            self.assertEqual(self.query(engine, "collection()"), "<old/>")
            self.assertEqual(self.sql(engine, "SELECT count(*) FROM xq_node"), "2")

    def test_piped_documents_are_each_their_own(self) -> None:
        for engine in self.engines():
            for number, pipe in enumerate(["-", "-", "/dev/stdin", "/dev/stdin"]):
                self.xqopt("shred", pipe, "--engine", engine, stdin=f"<a>{number}</a>")
            run = self.xqopt("run", "--engine", engine, "-c", "-", "-e", "/, count(collection())",
                             stdin="<other/>")
            self.assertEqual(run.stdout, "<other/>4")
            self.assertEqual(self.query(engine, "data(collection())"), "0 1 2 3")
            self.assertEqual(self.sql(engine, "SELECT count(*) FROM xq_node"), "12")

    def test_a_database_in_utf16_is_refused(self) -> None:
        for encoding in ("UTF-16le", "UTF-16be"):
            with closing(sqlite3.connect(self.folder / encoding)) as connection:
                connection.executescript(f"PRAGMA encoding = '{encoding}'; CREATE TABLE t (x)")
            run = self.xqopt("run", "--engine", f"sqlite:{encoding}", "-e", "1", status=2)
            self.assertIn("must have the encoding UTF-8", run.stderr)

    def test_emitted_sql_runs_in_other_clients(self) -> None:
        self.write("d.xml", "<a><b k=\"'%\\&#10;\">x</b><b k='_'>y</b></a>")
        for engine in self.engines():
            self.xqopt("shred", "d.xml", "--engine", engine)
            dialect = engine.partition(":")[0]
            script = self.xqopt("--emit", "sql", "--dialect", dialect, "-e",
                                '//b[contains(@k, "\'%\\&#10;")]/string()').stdout
            self.assertEqual(self.sql(engine, script), "1|0|0|0|||||x")
            script = self.xqopt("--emit", "sql", "--dialect", dialect, "-e", "doc('no.xml')").stdout
            with self.assertRaises((sqlite3.OperationalError, subprocess.CalledProcessError)):
                self.sql(engine, script)

    @unittest.skipUnless(os.environ.get("XQOPT_SQLITE"), "only a shared build has the extension")
    def test_the_sqlite_shell_loads_the_functions(self) -> None:
        self.write("d.xml", "<a>0.1</a>")
        self.xqopt("shred", "d.xml", "--engine", "sqlite:test.db")
        script = self.xqopt("--emit", "sql", "-e", "/a + 0.2").stdout
        command = ["sqlite3", "-cmd", f".load {os.environ['XQOPT_SQLITE']}", "test.db"]
        rows = subprocess.check_output(command, input=script, cwd=self.folder, text=True)
        self.assertEqual(rows, "1|0|0|0|||||0.30000000000000004\n")

    def test_variables_and_guides(self) -> None:
        self.write("d.xml", "<a><b><c>1</c></b><c>2</c></a>")
        self.write("other.xml", "<a/>")
        for engine in self.engines():
            value = self.query(engine, "declare variable $v external; $v", "--var", "v=');")
            self.assertEqual(value, "');")
            guided = self.query(engine, "/a/b/c", "-c", "d.xml", "--guide", "d.xml")
            self.assertEqual(guided, "<c>1</c>")
            for mode in ("--time", "--as-emitted"):
                run = self.xqopt("run", "--engine", engine, "-e", "//c", "-c", "d.xml", "--guide",
                                 "other.xml", mode, status=2)
                self.assertIn("guide does not fit", run.stderr)

    def test_passwords_stay_out_of_messages(self) -> None:
        self.server.psql(self.server.url(), "CREATE USER guarded SUPERUSER PASSWORD 'right'")
        self.write("d.xml", "<a/>")
        self.assertEqual(self.query(self.server.url(user="guarded:right"), "1"), "1")
        wrong = [self.server.url(user=f"guarded:{password}")
                 for password in ("secret", "se@secret", "secret/secret", "secret%zz", "se?secret")]
        wrong += [self.server.url(user="guarded") + "&password=secret&secret", "x" + wrong[0]]
        coordinator = self.server.new_database()
        for url in wrong:
            for command in (["run", "-e", "1", "--engine", url],
                            ["run", "-e", "1", f"--engin={url}"],
                            ["shred", "d.xml", "--engine", url],
                            ["shred", "d.xml", "--engine", coordinator, "--shard", url]):
                self.assertNotIn("secret", self.xqopt(*command, status=2).stderr)

    def test_shards_answer_as_one_server_and_join_there(self) -> None:
        for number in range(6):
            books = "".join(f'<book n="{i % 7}"><title>{number}.{i}</title></book>'
                            for i in range(60))
            self.write(f"c/{number}.xml", f"<shelf>{books}</shelf>")
        self.write("bad.xml", "<a>")
        single, coordinator = self.server.new_database(), self.server.new_database()
        shards = [self.enterContext(running_server()).url() for _ in range(2)]
        spread = ["--engine", coordinator, "--shard", shards[0], "--shard", shards[1]]
        schemas = "SELECT nspname FROM pg_namespace WHERE nspname LIKE 'xq%'"
        self.xqopt("shred", "c", "bad.xml", *spread, status=2)
        self.assertEqual([self.sql(shard, schemas) for shard in shards], ["", ""])
        self.xqopt("shred", "c", "--engine", single)
        self.xqopt("shred", "c", *spread)
        self.xqopt("shred", "c", *spread[:4], status=2)
        for shard in shards:
            documents = f"SELECT count(*) FROM {self.sql(shard, schemas)}.xq_node WHERE kind = 6"
            self.assertEqual(self.sql(shard, documents), "3")

        for text in ("collection()/shelf/book/title", "count(collection()//book//text())",
                     "collection()//book[@n = 3][2]/title",
                     "(collection()//title)[100]/ancestor::*/name()",
                     "for $d in collection() return <n>{sum($d//@n), $d/*/*[1]}</n>",
                     "distinct-values(for $b in collection()//book order by $b/@n return $b/@n)"):
            on_files = text.replace("collection()", "collection('c')")
            expected = self.xqopt("run", "-a", "core", "-e", on_files).stdout
            for url in (single, coordinator):
                self.assertEqual(self.query(url, text), expected)

        three_joins = r"Remote SQL: .*FROM \(+(xq_shard_\w+)\.xq_node(?:.*INNER JOIN){3}"
        modes: dict[str, list[str]] = {"/shelf/*/title": ["--as-emitted"], "//*//title/text()": []}
        for path, mode in modes.items():
            plan = self.xqopt("run", "--engine", coordinator, "--explain", *mode, "-e",
                              "collection()" + path).stderr
            self.assertEqual(len(set(re.findall(three_joins, plan))), 2, plan)


class Suites(WithServer):
    def test_xmark_and_cases(self) -> None:
        xmark = SUITES.resolve() / "xmark"
        for engine in self.engines():
            for query in sorted(xmark.glob("queries/*.xq")):
                with self.subTest(query.stem, engine=engine):
                    run = self.xqopt("run", "--engine", engine, query, "-c", xmark / "auction.xml")
                    expected = (xmark / "expected" / f"{query.stem}.xml").read_text()
                    self.assertTrue(canonicalize(run.stdout) == canonicalize(expected))
        for engine in ("sqlite", self.server.new_database()):
            for case in sorted(SUITES.resolve().glob("cases/*/")):
                with self.subTest(case.name, engine=engine):
                    run = self.xqopt("run", "--engine", engine, case / "query.xq",
                                     "-c", case / "doc.xml")
                    expected = (case / "expected.txt").read_text()
                    self.assertEqual(run.stdout.strip(), expected.strip())


if __name__ == "__main__":
    if programs() is None:
        print("skipped: the package postgresql is not installed")
        sys.exit(SKIPPED)
    if "Suites" in sys.argv and not (SUITES / "xmark").is_dir():
        print(f"skipped: {SUITES} has no XMark suite")
        sys.exit(SKIPPED)
    unittest.main()
