"""From a catalog to a PDF, and the steps that an operator waits for.

Run by hand: `python tests/benchmarks/main_job.py`. Each time is the median of five runs.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from reading import events, write_plain

from aftershock import Analysis, Settings, read_catalog
from conftest import DATA
from support import sequence_rows, write_catalog
from terminal import CONSOLE, Terminal

NOTO = [DATA / "sequences/noto2024_jma.csv", "--at", "7"]


def median(measure):
    return statistics.median(measure() for _ in range(5))


def process(*command):
    """Seconds and peak megabytes."""
    began = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def until(terminal, keys, words):
    began = time.perf_counter()
    terminal.send(keys)
    terminal.wait_for(words)
    return time.perf_counter() - began


def to_pdf():
    bare = median(lambda: process(sys.executable, "-c", "import numpy, scipy.optimize, polars, reportlab")[0])
    print(f"Bare imports: {bare:.2f} s")
    for options in ([], ["--model", "omori"]):
        runs = [
            process(*CONSOLE, "bulletin", *NOTO, *options, "-o", f"{tempfile.mkdtemp(dir='.')}/b.pdf") for _ in range(5)
        ]
        seconds, memory = statistics.median(run[0] for run in runs), max(run[1] for run in runs)
        print(
            f"Noto to PDF {' '.join(options)}: {seconds:.2f} s, {seconds / bare:.1f} times the imports, {memory:.0f} MB"
        )


def by_keyboard():
    paints, wholes = [], []
    for _ in range(5):
        with Terminal([*CONSOLE, *NOTO, "--reset", "--folder", tempfile.mkdtemp(dir=".")]) as terminal:
            paints.append(until(terminal, "", "1 Catalog"))
            wholes.append(paints[-1] + until(terminal, "nnnb\r", "is written"))
    print(
        f"First paint: {statistics.median(paints):.2f} s; launch to PDF by keyboard: {statistics.median(wholes):.2f} s"
    )


def refit():
    shocks = [(day, 6.0, 60) for day in (1.0, 3.0, 7.0, 12.0)]
    catalog = read_catalog(write_catalog("five.csv", sequence_rows(k=560, secondary=shocks)))
    for label, options in (("automatic", {}), ("fixed Mc", {"mc": 3.0})):
        reports = [
            Analysis(catalog, Settings(secondary=[day for day, *_ in shocks], **options)).fit_omori() for _ in range(5)
        ]
        seconds = statistics.median(report.seconds for report in reports)
        print(f"Omori, 5 free terms, {label}, {reports[0].n:,} events: {seconds:.3f} s")


def million_rows():
    write_plain(events(1_000_000), "million.csv")
    with Terminal([*CONSOLE, "million.csv", "--regional"]) as terminal:
        opened = until(terminal, "", "Last event")
        listed = until(terminal, "vv", "Selected events")
        print(f"A million rows: open {opened:.1f} s, list {listed:.2f} s, ", end="")
        print(f"jump to the end {until(terminal, chr(27) + '[F', '1,000,000 of'):.3f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ |= {"XDG_STATE_HOME": folder, "XDG_CONFIG_HOME": folder, "LC_ALL": "C.UTF-8"}
        for measure in (to_pdf, by_keyboard, refit, million_rows):
            measure()
