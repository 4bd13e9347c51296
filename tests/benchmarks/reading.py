"""Time and memory of reading large catalogs. Run by hand: `python tests/benchmarks/reading.py [REPEATS]`.

Each reader runs in a process of its own, so that the peak memory is its own. Times are the best of the
repeats and leave out imports.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl

from aftershock.data.load import read_catalog

SIZES = (100_000, 300_000, 1_000_000)


def events(count):
    random = np.random.default_rng(1)
    return pl.DataFrame(
        {
            "time": pl.Series(10**12 + 10 * np.cumsum(random.integers(1, 10**5, count))).cast(pl.Datetime("ms")),
            "latitude": random.uniform(30, 40, count).round(4),
            "longitude": random.uniform(130, 140, count).round(4),
            "depth": random.uniform(0, 40, count).round(2),
            "mag": random.exponential(0.43, count).round(1),
        }
    )


def write_plain(frame, path):
    frame.write_csv(path, datetime_format="%Y-%m-%dT%H:%M:%S%.3fZ")


def write_comcat(frame, path):
    """All 22 columns, newest first, with ids and quoted places."""
    row = pl.int_range(pl.len())
    wide = frame.with_columns(
        magType=pl.lit("ml"),
        nst=row % 50,
        gap=row % 200,
        dmin=0.08716,
        rms=0.15,
        net=pl.lit("ci"),
        id=pl.format("ci{}", row + 38_000_000),
        updated="time",
        place=pl.format("{}km ESE of Little Lake, CA", row % 90),
        type=pl.lit("earthquake"),
        horizontalError=0.34,
        depthError=0.94,
        magError=0.137,
        magNst=13,
        status=pl.lit("reviewed"),
        locationSource=pl.lit("ci"),
        magSource=pl.lit("ci"),
    )
    write_plain(wide.reverse(), path)


def write_jma(frame, path):
    def digits(value, width, fill="0"):
        return value.cast(pl.Int64).cast(pl.String).str.pad_start(width, fill)

    def angle(name, width):
        return digits(pl.col(name).floor(), width, " ") + digits(pl.col(name) % 1 * 6000, 4)

    record = pl.format(
        "J{} 004{} 009{} 009{}046{}V   511   6229OKAYAMA PREF             17K",
        pl.col("time").dt.strftime("%Y%m%d%H%M%S%3f").str.head(16),
        angle("latitude", 3),
        angle("longitude", 4),
        digits(pl.col("depth") * 100, 5, " "),
        digits(pl.col("mag") * 10, 2),
    )
    frame.select(record).write_csv(path, include_header=False, line_terminator="\r\n")


def measure(reader, path, repeats):
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        count = len(pl.read_csv(path, try_parse_dates=True) if reader == "polars" else read_catalog(path))
        best = min(best, time.perf_counter() - start)
    # Not getrusage, whose peak is inherited from the parent process.
    peak = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM"))
    print(json.dumps([count, best, int(peak.split()[1]) / 1024]))


def run(reader, path, repeats):
    return json.loads(subprocess.check_output([sys.executable, __file__, reader, path, str(repeats)]))


def main(repeats):
    print("file          rows     MB  seconds  us/row  peak MB  polars s  ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "catalog")
        for name, write in (("CSV", write_plain), ("ComCat", write_comcat), ("JMA", write_jma)):
            for size in SIZES:
                write(events(size), path)
                count, seconds, _ = run("aftershock", path, repeats)
                assert count == size
                peak = run("aftershock", path, 1)[2]
                line = f"{name:8}{size:10,}{path.stat().st_size / 1e6:7.0f}"
                line += f"{seconds:9.2f}{1e6 * seconds / size:8.2f}{peak:9.0f}"
                if name != "JMA":
                    bare = run("polars", path, repeats)[1]
                    line += f"{bare:10.2f}{seconds / bare:7.2f}"
                print(line, flush=True)


if __name__ == "__main__":
    if len(sys.argv) == 4:
        measure(sys.argv[1], sys.argv[2], int(sys.argv[3]))
    else:
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 3)
