"""The console as a process, on a pseudo-terminal and over SSH."""

import base64
import fcntl
import os
import random
import re
import shutil
import signal
import subprocess
import time
import zlib
from pathlib import Path

import pyte
import pytest

from aftershock.tui.lean import Mirror
from aftershock.tui.screens.pages import PAGES
from support import pdf_pages, sequence_rows, write_catalog
from terminal import CONSOLE, SSHD, Terminal, ssh, ssh_server

RIGHT, DOWN = "\x1b[C", "\x1b[B"


def appearance(screen):
    """What can be seen: a blank's own colour cannot."""
    cells = (screen.buffer[y][x] for y in range(screen.lines) for x in range(screen.columns))
    return [cell if cell.data != " " or cell.reverse else cell.bg for cell in cells]


@pytest.mark.parametrize("seed", range(20))
def test_the_lean_filter_leaves_the_same_picture(seed):
    rng, mirror = random.Random(seed), Mirror()
    mirror.reset(40, 6)
    plain, lean = pyte.Screen(40, 6), pyte.Screen(40, 6)
    pieces = ["a", "bc", " ", "      ", "能登", "─", " " * 20]
    styles = ["39;49", "1;39;49", "7", "38;5;39;49", "33;44", "38;5;0;48;5;49", "1;38;5;117;49"]

    def row():
        room, runs = 40, []
        while room:
            piece = rng.choice(
                [each for each in pieces if len(each.encode("shift_jis").replace(b"\x84\x9f", b"-")) <= room]
            )
            room -= len(piece.encode("shift_jis").replace(b"\x84\x9f", b"-"))
            runs.append(f"\x1b[{rng.choice(styles) if rng.random() < 0.4 else styles[0]}m{piece}\x1b[0m")
        return "".join(runs)

    rows = [row() for _ in range(6)]
    for step in range(30):
        changed = rng.sample(range(6), rng.randint(1, 6) if step else 6)
        for y in changed:
            rows[y] = row() if rng.random() < 0.5 else rows[y].replace("a", "z", 1)
        frame = "".join(f"\x1b[{y + 1};1H{rows[y]}" for y in sorted(changed))
        pyte.Stream(plain).feed(frame)
        pyte.Stream(lean).feed(mirror.filter(frame))
        assert appearance(lean) == appearance(plain)


def test_the_byte_budget_over_ssh(catalog_file):
    with Terminal([*CONSOLE, catalog_file, "--at", 9], SSH_TTY="/dev/pts/0") as terminal:
        terminal.wait_for("Last event")
        for page in reversed(PAGES):
            terminal.send(page.key)
            sent = terminal.settle()
            assert f"[{page.key} {page.title}]" in terminal.text
            assert len(sent) < 3000 and len(zlib.compress(sent)) < 1500
        for _ in range(3):
            terminal.send(RIGHT)
            assert 0 < len(terminal.settle()) < 500
        terminal.send("e")
        terminal.settle()
        assert terminal.read(2.2) == b""


@pytest.mark.parametrize("environment", [{"TERM": "vt100", "LC_ALL": "C"}, {"NO_COLOR": "1", "LC_ALL": "C"}])
def test_an_old_terminal_gets_seven_bits_and_no_colour(environment):
    write_catalog("a.csv", sequence_rows(), place="能登 Iğdır")
    with Terminal([*CONSOLE, "a.csv", "--at", 3], **environment) as terminal:
        terminal.wait_for("Last event")
        terminal.send("vv")
        terminal.wait_for("?? Igdir")
        terminal.send("nnnb\r")
        terminal.wait_for("No. 1 is written")
        assert terminal.received.isascii()
        codes = {code for group in re.findall(rb"\x1b\[([\d;]*)m", terminal.received) for code in group.split(b";")}
        assert codes <= {b"", b"0", b"1", b"7", b"39", b"49"}


def test_keys_typed_ahead_copying_resizing_and_quitting(catalog_file):
    with Terminal([*CONSOLE, catalog_file, "--lean"]) as terminal:
        terminal.wait_for("1 Catalog")
        terminal.send(f"beHill{DOWN}{DOWN}Stay out\ry")
        terminal.wait_for("clipboard")
        copied = base64.b64decode(re.search(rb"\x1b\]52;c;([^\a]*)", terminal.received)[1]).decode()
        assert copied.startswith("Hill\n") and "Remarks\n-------\nStay out" in copied
        terminal.resize(50, 12)
        terminal.wait_for("too small")
        terminal.resize(100, 30)
        terminal.wait_for("Enter Issue")
        terminal.send("\rq")
        terminal.read(5)
        assert terminal.process.wait(60) == 0 and b"\x1b[?25h" in terminal.received
    assert len(list(Path().glob("aftershock-0001-*"))) == 4


@pytest.mark.parametrize("ending", ["hang-up", signal.SIGTERM, signal.SIGKILL])
def test_work_survives_any_ending(catalog_file, ending):
    with Terminal([*CONSOLE, catalog_file]) as terminal:
        terminal.wait_for("1 Catalog")
        terminal.send(f"3abe{DOWN}{DOWN}half a thought")
        terminal.wait_for("half a thought")
        terminal.hang_up() if ending == "hang-up" else terminal.process.send_signal(ending)
        if ending == signal.SIGTERM:
            terminal.read(3)
            assert b"\x1b[?1049l" in terminal.received
        terminal.process.wait(30)
    with Terminal([*CONSOLE, catalog_file]) as terminal:
        terminal.wait_for("half a thought")
        terminal.send("\r3")
        terminal.wait_for("S1    03-06 12:00 M6.2")


@pytest.mark.skipif(not (SSHD and shutil.which("ssh")), reason="OpenSSH's server and client are not installed")
def test_over_real_ssh_with_a_dropped_line(catalog_file, tmp_path):
    with ssh_server(tmp_path) as port:
        command = ssh(tmp_path, port, catalog_file, "--at", 9)
        with Terminal(command) as terminal:
            terminal.wait_for("Last event")
            terminal.send(f"nnanbe{DOWN}{DOWN}The bridge is")
            terminal.wait_for("The bridge is")
        (lock,) = Path(os.environ["XDG_STATE_HOME"]).rglob("*.lock")
        deadline = time.monotonic() + 30
        with lock.open() as held:  # free only once the console has ended
            while True:
                try:
                    fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                except BlockingIOError:
                    assert time.monotonic() < deadline, "the console outlived its connection"
                    time.sleep(0.1)
        with Terminal(command) as terminal:
            terminal.wait_for("The bridge is")
            terminal.send(" closed.\r\r")
            terminal.wait_for(f"scp -C -P {port}")
        piped = ssh(tmp_path, port, "bulletin", catalog_file, "--format", "pdf", "-o", "-", terminal=False)
        assert "Aftershock forecast" in pdf_pages(subprocess.run(piped, capture_output=True, check=True).stdout)[0]
    first, second = pdf_pages(next(Path().glob("aftershock-0001-*.pdf")))
    assert "The bridge is closed." in first and "S1" in second


def test_the_console_draws_with_standard_error_redirected(catalog_file):
    with Terminal(["sh", "-c", 'exec "$@" 2>log', "sh", *CONSOLE, catalog_file]) as terminal:
        assert "1 Catalog" in terminal.wait_for("Last event")
