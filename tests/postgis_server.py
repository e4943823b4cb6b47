"""A PostgreSQL server with PostGIS, in a temporary folder and on a socket of its own."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path


def programs():
    """The folder of the newest PostgreSQL that has PostGIS, or None."""
    versions = [path.parts[4] for path in Path("/usr/share/postgresql").glob("*/extension/postgis.control")]
    folders = [Path("/usr/lib/postgresql", version, "bin") for version in sorted(versions, key=float)]
    return next((folder for folder in reversed(folders) if (folder / "initdb").exists()), None)


class Server:
    def __init__(self, folder):
        self.folder = folder
        self.address = f"dbname='postgres' host={folder} port=5432 user='tester'"

    def call(self, program, *arguments):
        user = "postgres" if os.geteuid() == 0 else None  # the server refuses to run as root
        done = subprocess.run(
            [programs() / program, *map(str, arguments)], user=user, cwd=self.folder, capture_output=True, text=True
        )
        assert not done.returncode, done.stderr + done.stdout
        return done.stdout.strip()

    def sql(self, statement):
        return self.call("psql", "-XAt", "-h", self.folder, "-p", 5432, "-U", "tester", "postgres", "-c", statement)


@contextmanager
def running_server():
    with tempfile.TemporaryDirectory() as folder:
        if os.geteuid() == 0:
            shutil.chown(folder, "postgres")
        server, data = Server(folder), Path(folder, "data")
        server.call("initdb", "--no-sync", "--auth=trust", "--username=tester", "--encoding=UTF8", "--no-locale", data)
        settings = f"-F -p 5432 -k {folder} -c listen_addresses='' -c dynamic_shared_memory_type=mmap -c jit=off"
        server.call("pg_ctl", "start", "--wait", "-D", data, "-l", data / "log", "-o", settings)
        try:
            server.sql("CREATE EXTENSION postgis")
            yield server
        finally:
            server.call("pg_ctl", "stop", "-D", data, "--mode=immediate")
