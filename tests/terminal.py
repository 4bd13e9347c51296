"""A real pseudo-terminal with an emulated screen, and a private SSH server on loopback."""

import contextlib
import fcntl
import getpass
import os
import pty
import select
import shlex
import shutil
import socket
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import pyte

CONSOLE = [sys.executable, "-m", "aftershock"]
SSHD = shutil.which("sshd", path=f"{os.environ.get('PATH', '')}:/usr/sbin")


class Terminal:
    def __init__(self, command, size=(80, 24), **environment):
        self.screen = pyte.Screen(*size)
        self.stream = pyte.ByteStream(self.screen)
        self.received = b""
        self.master, slave = pty.openpty()
        self._set_size(*size)
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES", "COLORTERM")}
        self.process = subprocess.Popen(
            [str(word) for word in command],
            stdin=slave, stdout=slave, stderr=slave,
            env=inherited | {"TERM": "xterm-256color"} | environment,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )  # fmt: skip
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def _set_size(self, columns, rows):
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        self._set_size(columns, rows)

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    @property
    def text(self):
        return "\n".join(
            "".join(self.screen.buffer[y][x].data for x in range(self.screen.columns)).rstrip()
            for y in range(self.screen.lines)
        )

    def send(self, keys):
        os.write(self.master, keys.encode())

    def read(self, quiet):
        """All that comes until nothing has for `quiet` seconds."""
        start = len(self.received)
        while self._take(quiet):
            pass
        return self.received[start:]

    def _take(self, timeout):
        if not select.select([self.master], [], [], timeout)[0]:
            return False
        try:
            chunk = os.read(self.master, 65536)
        except OSError:
            return False
        self.received += chunk
        self.stream.feed(chunk)
        return bool(chunk)

    def wait_for(self, words, timeout=90):
        deadline = time.monotonic() + timeout
        while words not in self.text:
            alive = self._take(0.2) or self.process.poll() is None
            assert alive and time.monotonic() < deadline, f"never saw {words!r} in:\n{self.text}"
        return self.text

    def settle(self, quiet=0.5):
        """All that comes until the console has finished its work."""
        start = len(self.received)
        self.read(quiet)
        while "(c cancels)" in self.text:
            self.read(quiet)
        return self.received[start:]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextlib.contextmanager
def ssh_server(folder):
    """Yields the port. The keys, made here, are the only ones that it takes."""
    folder, port = Path(folder), free_port()
    for name in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / name], check=True)
    (folder / "known").write_text(f"test {(folder / 'host.pub').read_text()}")
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)
    (folder / "config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/host\nAuthorizedKeysFile {folder}/user.pub\nPidFile none\n"
        "StrictModes no\nUsePAM no\nPasswordAuthentication no\nKbdInteractiveAuthentication no\nUseDNS no\n"
        "DisableForwarding yes\nPrintLastLog no\nPermitUserRC no\n"
    )
    with subprocess.Popen([SSHD, "-D", "-e", "-f", folder / "config"], stderr=subprocess.PIPE, text=True) as server:
        try:
            assert "listening" in (line := server.stderr.readline()), line
            yield port
        finally:
            server.terminate()


def ssh(folder, port, *arguments, terminal=True):
    """The command that runs `aftershock` over SSH, in the present folder and with the present saved work."""
    names = ("XDG_STATE_HOME", "XDG_CONFIG_HOME", "PYTHONPATH")
    environment = [f"{name}={os.environ[name]}" for name in names if name in os.environ]
    remote = shlex.join(["env", "LANG=C.UTF-8", *environment, *CONSOLE, *map(str, arguments)])
    options = [
        f"UserKnownHostsFile={folder}/known",
        "HostKeyAlias=test",
        "IdentitiesOnly=yes",
        "IdentityAgent=none",
        "BatchMode=yes",
    ]
    return [
        "ssh", "-F", "/dev/null", "-C", "-t" if terminal else "-T", "-p", str(port), "-i", f"{folder}/user",
        *(f"-o{option}" for option in options), f"{getpass.getuser()}@127.0.0.1",
        f"cd {shlex.quote(str(Path.cwd()))} && exec {remote}",
    ]  # fmt: skip
