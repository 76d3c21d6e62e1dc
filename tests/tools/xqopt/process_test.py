"""What holds for the process as a whole: memory, signals, passwords, and others at work."""

import os
import signal
import subprocess
import time
import unittest
from typing import Callable
from xml.etree import ElementTree

from program import XQOPT, ProgramTest, commands, options_with_values

GROWS = "declare function local:f($s) { local:f(($s, 1)) }; local:f(1)"


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.01)


class Memory(ProgramTest):
    def test_every_command_has_the_limit(self) -> None:
        for command in commands():
            run = self.xqopt(*command.split(), "--max-memory", "1M", status=3)
            self.assertIn("more than 1 MB of memory (--max-memory)", run.stderr)

    def test_whatever_grows_is_stopped_near_the_limit(self) -> None:
        self.write("big.xml", "<r>" + "<a/>" * 12_000_000 + "</r>")
        for arguments in (["-e", GROWS], ["-e", "count(/*)", "-c", "big.xml"],
                          ["-e", "string-join(for $i in 1 to 100000000 return string($i), '')"]):
            with subprocess.Popen([XQOPT, "run", "--max-memory", "0.2G", *arguments],
                                  cwd=self.folder, stderr=subprocess.PIPE, text=True) as process:
                _, status, usage = os.wait4(process.pid, 0)
                self.assertEqual(os.waitstatus_to_exitcode(status), 3)
                self.assertIn("more than 204 MB", process.communicate()[1])
                self.assertLess(usage.ru_maxrss >> 10, 350)

    def test_a_size_must_be_one(self) -> None:
        for size in ("512", "1GiB", "500mb"):
            self.assertEqual(self.xqopt("run", "-e", "1", "--max-memory", size).stdout, "1")
        for size in ("", "0", "-1G", "G", "4 bananas", "nan", "1e30"):
            self.xqopt("run", "-e", "1", "--max-memory", size, status=2)


class Others(ProgramTest):
    def test_a_signal_leaves_no_folder_and_no_q(self) -> None:
        self.write("bin/q", "#!/bin/sh\nsleep 0.1\necho $$ > pid\nexec sleep 60\n").chmod(0o755)
        self.write("a.xml", "<a/>")
        temporary, pid = self.folder / "tmp", self.folder / "pid"
        temporary.mkdir()
        path = f"{self.folder}/bin:{os.environ['PATH']}"
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            pid.write_text("")
            with subprocess.Popen([XQOPT, "run", "--engine", "q", "-c", "a.xml", "-e", "/a"],
                                  env=dict(os.environ, TMPDIR=str(temporary), PATH=path),
                                  preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
                                  cwd=self.folder) as process:
                wait_until(pid.read_text)
                self.assertTrue(list(temporary.iterdir()))
                process.send_signal(number)
                self.assertEqual(process.wait(), -number)
            self.assertEqual(list(temporary.iterdir()), [])
            self.assertFalse(os.path.exists(f"/proc/{int(pid.read_text())}"))

    def test_a_failed_load_spares_a_database_that_another_is_filling(self) -> None:
        self.write("good.xml", "<good/>")
        shred = [XQOPT, "shred", "--engine", "sqlite:c.db"]
        with subprocess.Popen([*shred, "-"], cwd=self.folder, stdin=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as failing:
            wait_until((self.folder / "c.db-journal").exists)
            with subprocess.Popen([*shred, "good.xml"], cwd=self.folder,
                                  stderr=subprocess.DEVNULL) as waiting:
                files = f"/proc/{waiting.pid}/fd"
                wait_until(lambda: any(os.path.realpath(f"{files}/{name}").endswith("c.db")
                                       for name in os.listdir(files)))
                failing.communicate(b"<r></bad>")
        self.assertEqual((failing.returncode, waiting.returncode), (2, 0))
        run = self.xqopt("run", "--engine", "sqlite:c.db", "-e", "collection()")
        self.assertEqual(run.stdout, "<good/>")

    def test_a_file_name_in_any_bytes_gives_a_guide(self) -> None:
        for name in map(os.fsdecode, (b"caf\xe9.xml", b"bell\x07.xml")):
            self.write(name, "<a/>")
            self.write("other.xml", "<b/>")
            self.xqopt("shred", name, "-o", "p")
            self.assertRegex((self.folder / "p.csv").read_text("utf-8"), r'"\w+%(E9|07)\.xml"')
            run = self.xqopt("run", "--guide", "p_guide.xml", "-c", name, "-e",
                             "/a, doc('other.xml')")
            self.assertEqual(run.stdout, "<a/><b/>")

    def test_a_file_name_in_any_bytes_gives_a_report(self) -> None:
        self.write(os.fsdecode(b"caf\xe9.cases"), "format 1\n=== a\n--- query\n1\n--- result\n1\n")
        self.xqopt("test", ".", "--junit", "report.xml")
        self.assertEqual(ElementTree.parse(self.folder / "report.xml").getroot()[0].get("name"),
                         "./caf%E9.cases")


class Passwords(ProgramTest):
    def test_a_misplaced_address_is_not_quoted(self) -> None:
        addresses = ["postgresql://ann:se cret/secret@/db", "postgres:///db?sslpassword=secret",
                     "dbname=db password='a secret'", "jdbc:postgresql://ann:secret@/db"]
        for command in commands():
            options = set(options_with_values(command)) - {"--engine", "--shard", "--expression"}
            for number, option in enumerate(["", *sorted(options)]):
                address = addresses[number % len(addresses)]
                more = ["-e", "1"] if option == "--var" else []
                if option == "--var":
                    address = addresses[-1]
                run = self.xqopt(*command.split(), *option.split(), address, *more, status=None)
                self.assertNotIn("secret", run.stderr)

    def test_an_address_in_a_query_is_not_quoted(self) -> None:
        run = self.xqopt("run", "-e", 'doc("postgresql://ann:secret@db/x")', status=2)
        self.assertEqual(run.stderr.count("postgresql://ann:******@db/x"), 2)
        run = self.xqopt("run", "-e", "//user[@password='kept'] + doc('file:///a')", status=2)
        self.assertIn("kept", run.stderr)


if __name__ == "__main__":
    unittest.main()
