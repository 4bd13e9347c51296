"""What the console sends, and how it fares on a satellite phone. Run by hand: `python tests/benchmarks/link.py`.

The slow link is a relay on loopback between the real ssh client and a private server.
"""

import contextlib
import os
import queue
import socket
import sys
import tempfile
import threading
import time
import zlib
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from aftershock.tui.screens.pages import PAGES
from conftest import DATA
from terminal import CONSOLE, Terminal, ssh, ssh_server

NOTO = [DATA / "sequences/noto2024_jma.csv", "--at", "7", "--reset"]
BYTES_A_SECOND = 9600 / 8
DELAY = 0.6  # each way
RIGHT = "\x1b[C"


def sizes(*options):
    """The largest figure over each screen's plots and tables."""
    print(f"\n{' '.join(options) or 'local':<12} {'raw':>7} {'zlib':>7} {'cursor':>7} {'idle':>5}")
    with Terminal([*CONSOLE, *NOTO, *options]) as terminal:
        terminal.wait_for("Last event")
        for page in (*PAGES[1:], PAGES[0]):
            changes, steps = [], []
            for key in [page.key, *"v" * (len(page.panels) - 1)]:
                terminal.send(key)
                changes.append(terminal.settle(1.2))
                terminal.send(RIGHT)
                steps.append(terminal.settle(0.3))
            raw, packed = max(map(len, changes)), max(len(zlib.compress(each)) for each in changes)
            print(f"{page.title:<12} {raw:>7,} {packed:>7,} {max(map(len, steps)):>7,} {len(terminal.read(2.2)):>5}")


def carry(source, sink):
    """One direction of the link: a serial line, then the delay."""
    flying = queue.SimpleQueue()

    def land():
        with contextlib.suppress(OSError):
            while packet := flying.get():
                time.sleep(max(packet[0] - time.monotonic(), 0))
                sink.sendall(packet[1])
            sink.shutdown(socket.SHUT_WR)

    threading.Thread(target=land, daemon=True).start()
    free = 0.0
    with contextlib.suppress(OSError):
        while chunk := source.recv(120):
            free = max(free, time.monotonic()) + len(chunk) / BYTES_A_SECOND
            flying.put((free + DELAY, chunk))
    flying.put(None)


def relay(port):
    """The port of a slow link, good for one connection."""
    listener = socket.create_server(("127.0.0.1", 0))

    def serve():
        with listener:
            near, far = listener.accept()[0], socket.create_connection(("127.0.0.1", port))
        for ends in ((near, far), (far, near)):
            threading.Thread(target=carry, args=ends, daemon=True).start()

    threading.Thread(target=serve, daemon=True).start()
    return listener.getsockname()[1]


def shown(terminal, keys, words):
    """Seconds until the last byte of the screen that holds `words`."""
    began = time.monotonic()
    terminal.send(keys)
    terminal.wait_for(words)
    terminal.read(0.25)
    while "(c cancels)" in terminal.text:
        terminal.read(0.25)
    return time.monotonic() - began - 0.25


def over_the_link(folder):
    print(f"\n{BYTES_A_SECOND * 8:,.0f} bit/s, {DELAY * 1000:.0f} ms each way, ssh -C")
    with ssh_server(folder) as port, Terminal(ssh(folder, relay(port), *NOTO)) as terminal:
        login = shown(terminal, "", "1 Catalog")
        steps = {"Catalog": shown(terminal, "", "Last event")}
        for key, words in zip(
            "nnnb\r", ("[2 Mag", "[3 Omori", "[4 Forecast", "[9 Bulletin", "is written"), strict=True
        ):
            steps[words.lstrip("[")] = shown(terminal, key, words)
        print(
            f"Login and first paint {login:.1f} s;", "; ".join(f"{name} {took:.1f} s" for name, took in steps.items())
        )
        print(f"From typing ssh to the PDF: {login + sum(steps.values()):.1f} s")
        for visit in ("First", "Second"):
            times = {page.title: shown(terminal, page.key, f"[{page.key} ") for page in PAGES}
            print(f"{visit} round:", "; ".join(f"{name} {took:.1f} s" for name, took in times.items()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ |= {"XDG_STATE_HOME": folder, "XDG_CONFIG_HOME": folder, "LC_ALL": "C.UTF-8"}
        over_the_link(folder)
        for options in (["--lean"], [], ["--no-lean"]):
            sizes(*options)
