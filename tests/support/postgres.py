"""A real PostgreSQL on loopback, from the server programs installed on this machine."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path

import psycopg

PASSWORD = "sesame-4821"
MISSING = "PostgreSQL's server is not installed, or its initdb is not on the PATH"


def find_programs():
    """The folder of `initdb` and `pg_ctl`, which Debian keeps off the PATH, or None."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    return found and Path(found).resolve().parent


class Postgres:
    def __enter__(self):
        self._bin = find_programs()
        if self._bin is None:
            raise FileNotFoundError(MISSING)
        self._folder = Path(tempfile.mkdtemp(prefix="caesar-postgres-"))
        self._user = None
        if os.name == "posix" and os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            self._user = "nobody"
            shutil.chown(self._folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        (self._folder / "password").write_text(PASSWORD)
        self._run("initdb", "-Ucaesar", "-Apassword", "--pwfile=password", "-EUTF8", "--no-sync")
        self.start()
        return self

    def __exit__(self, *exc_info):
        self.stop()
        shutil.rmtree(self._folder)

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k '' -c timezone=Asia/Kolkata"
        self._run("pg_ctl", "start", "--log=log", f"--options={options}")

    def stop(self):
        self._run("pg_ctl", "stop", "--mode=immediate")

    def new_store(self):
        """The URL of an empty schema, which is much quicker to make than a database."""
        url = f"postgresql://caesar:{PASSWORD}@127.0.0.1:{self.port}/postgres"
        schema = f"s{uuid.uuid4().hex}"
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute(f"CREATE SCHEMA {schema}")
        return f"{url}?options=-csearch_path%3D{schema}"

    def _run(self, program, *arguments):
        subprocess.run(
            [self._bin / program, "--pgdata=data", *arguments],
            cwd=self._folder,
            user=self._user,
            stdout=subprocess.DEVNULL,
            check=True,
        )
