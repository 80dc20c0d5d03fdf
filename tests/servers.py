"""Real PostgreSQL, Redis, nginx and a sign-on provider, each on a free port of loopback."""

import json
import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import psycopg
import trustme

from tests.support import require, wait_for

_NOBODY = 65534


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def program(name):
    places = [os.environ["PATH"], "/usr/sbin", *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    require(found := shutil.which(name, path=os.pathsep.join(places)), f"{name} is not installed")
    return found


def on_a_small_disk(folder, seed, megabytes, command):
    """`command`, in a world of its own where `folder` is a small disk with a copy of `seed`."""
    probe = subprocess.run([program("unshare"), "-Urm", "true"], capture_output=True)
    require(probe.returncode == 0, "user namespaces are switched off")
    script = f'mount -t tmpfs -o size={megabytes}m,mode=700 tmpfs "$1" && cp -Rp "$2"/. "$1"'
    script += ' && shift 2 && exec unshare -U --map-user=1000 --map-group=1000 "$@"'
    return ["unshare", "-Urm", "sh", "-c", script, "sh", str(folder), str(seed), *command]


def fill(process, folder):
    """Leaves no room on that disk, until the function that it gives is called."""
    ballast, owner = f"/proc/{process.pid}/root{folder}/ballast", folder.parent.stat()
    # Only the user who made that world can write in it.
    run = partial(subprocess.run, user=owner.st_uid, group=owner.st_gid, capture_output=True)
    assert run(["dd", "if=/dev/zero", f"of={ballast}", "bs=4096", "count=50000"]).returncode
    return partial(run, ["rm", ballast], check=True)


class Daemon:
    ending = signal.SIGTERM

    def __init__(self):
        self.port, self.options = free_port(), {}
        self.folder = Path(tempfile.mkdtemp(prefix="gapminer-test-"))

    def answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def start(self):
        log = self.folder / "log"
        with log.open("a") as file:
            self.process = subprocess.Popen(
                self.command, stdout=file, stderr=file, cwd=self.folder, **self.options
            )
        wait_for(lambda: self.process.poll() is not None or self.answers())
        assert self.process.poll() is None, log.read_text()

    def stop(self):
        self.process.send_signal(self.ending)
        self.process.wait(60)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)


class Redis(Daemon):
    def __init__(self, certified=None):
        """With `certified`, the name on its certificate, it speaks only TLS."""
        super().__init__()
        self.url = f"{'rediss' if certified else 'redis'}://127.0.0.1:{self.port}/0"
        self.command = [program("redis-server"), "--bind", "127.0.0.1", "--save", ""]
        self.command += ["--port", "0" if certified else str(self.port)]
        if certified:
            authority, own = trustme.CA(), self.folder / "own.pem"
            self.authority = self.folder / "authority.pem"
            authority.cert_pem.write_to_path(self.authority)
            authority.issue_cert(certified).private_key_and_cert_chain_pem.write_to_path(own)
            self.command += ["--tls-port", str(self.port), "--tls-auth-clients", "no"]
            self.command += ["--tls-cert-file", own, "--tls-key-file", own]


class OidcProvider(Daemon):
    def __init__(self, **settings):
        here = Path(__file__).parent
        require((here.parent / "node_modules" / "oidc-provider").exists(), "'npm ci' was not run")
        super().__init__()
        self.url = f"http://127.0.0.1:{self.port}"
        given = json.dumps({"port": self.port, **settings})
        self.command = [program("node"), here / "oidc_provider.mjs", given]


class Postgres(Daemon):
    ending = signal.SIGINT  # Which does not wait for its clients.

    def __init__(self, megabytes=None):
        super().__init__()
        self.url, self.data = f"postgresql://test@127.0.0.1:{self.port}", self.folder / "data"
        if os.geteuid() == 0:  # It refuses to run as root.
            self.options = {"user": _NOBODY, "group": _NOBODY}
            os.chown(self.folder, _NOBODY, _NOBODY)
        seed = self.folder / "seed" if megabytes else self.data
        create = [program("initdb"), seed, "-U", "test", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(create, check=True, capture_output=True, cwd=self.folder, **self.options)
        self.command = [program("postgres"), "-D", str(self.data), "-h", "127.0.0.1", "-k", ""]
        self.command += ["-p", str(self.port), "-F"]
        if megabytes:
            self.data.mkdir()
            self.command = on_a_small_disk(self.data, seed, megabytes, self.command)

    def answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(f"{self.url}/postgres"):
            return True
        return False

    def new_database(self):
        name = f"test_{secrets.token_hex(6)}"
        with psycopg.connect(f"{self.url}/postgres", autocommit=True) as connection:
            # The pools of earlier tests stay open until they are collected, and would fill it up.
            connection.execute(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
                " WHERE state = 'idle' AND state_change < now() - interval '10 seconds'"
            )
            connection.execute(f"CREATE DATABASE {name}")
        return f"{self.url}/{name}"


class Nginx(Daemon):
    def __init__(self):
        super().__init__()
        self.folder.chmod(0o755)
        self.command = [program("nginx"), "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"]

    def configure(self, location):
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        paths = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
        server = f"server {{ listen 127.0.0.1:{self.port};\n{location}}}"
        http = f"http {{ access_log off; {paths} {server} }}"
        (self.folder / "nginx.conf").write_text(f"daemon off; pid pid; events {{}} {http}")
        return self
