"""A PostgreSQL server for one test run, in a temporary folder and on a Unix socket only."""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

LIFETIME_SECONDS = 900
# Such a collation orders "a" before "B", so a comparison that forgets code points shows.
LOCALE = ["--locale=C.UTF-8", "--locale-provider=icu", "--icu-locale=en"]


def programs() -> Path | None:
    """The folder with the server's programs."""
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].parent if found else None


class Server:
    def __init__(self, folder: Path, binaries: Path) -> None:
        self.folder = folder
        self.binaries = binaries
        self.databases = 0

    def url(self, database: str = "postgres", user: str = "tester") -> str:
        return f"postgresql://{user}@/{database}?host={self.folder}"

    def psql(self, url: str, script: str) -> str:
        command = [str(self.binaries / "psql"), "-XAtq", "-v", "ON_ERROR_STOP=1", url]
        return subprocess.check_output(command, input=script, text=True, timeout=120).strip()

    def new_database(self) -> str:
        self.databases += 1
        self.psql(self.url(), f"CREATE DATABASE d{self.databases} STRATEGY FILE_COPY")
        return self.url(f"d{self.databases}")


@contextmanager
def running_server() -> Iterator[Server]:
    binaries = programs()
    assert binaries is not None
    user = "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="xqopt-pg-") as name:
        if user:
            shutil.chown(name, user)
        data = f"{name}/data"
        subprocess.run(
            [binaries / "initdb", "-N", "-A", "trust", "-U", "tester", "-E", "UTF8", *LOCALE, data],
            user=user, cwd=name, check=True, stdout=subprocess.DEVNULL, timeout=300)
        Path(data, "pg_hba.conf").write_text(
            "local all guarded scram-sha-256\nlocal all all trust\n")
        # With timeout, the server ends even if this process is killed.
        command = ["timeout", "-s", "INT", str(LIFETIME_SECONDS), str(binaries / "postgres"),
                   "-D", data, "-k", name, "-h", "", "-p", "5432", "-F", "-c", "autovacuum=off"]
        server = Server(Path(name), binaries)
        process = subprocess.Popen(command, user=user, cwd=name, stderr=subprocess.DEVNULL)
        try:
            deadline = time.monotonic() + 60
            while subprocess.call([binaries / "pg_isready", "-q", "-d", server.url()]) != 0:
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError("PostgreSQL did not start")
                time.sleep(0.1)
            yield server
        finally:
            process.send_signal(2)
            process.wait(timeout=120)
