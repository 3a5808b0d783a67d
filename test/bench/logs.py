# SPDX-License-Identifier: GPL-2.0-or-later
"""Generates a log of each form, converts it, and prints speed and memory as a Markdown table."""

import argparse
import itertools
import multiprocessing
import random
import re
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))

from harness import PCAPS  # noqa: E402
from harness.logs import APPLICATIONS, TOOLS, ZONE, Message, hex_forms  # noqa: E402
from harness.recipe import Recipe  # noqa: E402
from hydrowire import inputs  # noqa: E402

STATIONS = 1000
BINARY = ("sl812", "sl427")
# Those of channels and traces differ from line to line, as in a real log, so that no cache flatters the result.
IDENTIFIER = re.compile(r'(?<=id: 0x)\w+|(?<=trace_id":")\w+')
# Name -> the protocols of its frames, and what makes the text of a message.
FORMS = {
    **{name: (BINARY, form) for name, form in hex_forms().items()},
    "Lines without data": (BINARY, lambda m: f"{m.stamp} INFO [pool-1-thread-4] c.e.Store - saved {len(m.data)} rows "
                                             f"of station 0061020300 for {m.peer} in 12 ms\r\n" * 9
                           + APPLICATIONS["Netty"](m)),
    "HJ 212 in a line": (("hj212",), lambda m: f"{m.stamp} INFO {m.pick('recv from', 'send to')} {m.peer}: "
                                               f"{m.data.decode()}"),
    "HJ 212 in NetAssist": (("hj212",), lambda m: TOOLS["NetAssist"](m, m.data.decode())),
}


def messages(protocols):
    """The frames of the tour over and over, 50 ms apart, from stations in random order."""
    frames = [statement for statement in Recipe(PCAPS / "tour.recipe").statements if statement.seal in protocols]
    generator, start = random.Random(1), datetime(2024, 5, 20, 8, tzinfo=ZONE)
    for count, frame in enumerate(itertools.cycle(frames)):
        station = generator.randrange(STATIONS)
        yield Message(start + timedelta(milliseconds=50 * count), frame.up, frame.payload,
                      f"10.1.{station // 250}.{station % 250 + 1}:{40000 + station}")


def generate(name, path, size):
    protocols, form = FORMS[name]
    generator = random.Random(2)
    with open(path, "wb") as file:
        for message in messages(protocols):
            text = IDENTIFIER.sub(lambda match: generator.randbytes(len(match[0]) // 2).hex(), form(message))
            size -= file.write(text.encode())
            if size <= 0:
                return


def read_lines(path):
    with open(path, encoding="utf-8") as file:
        for _ in file:
            pass


def seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return max(time.process_time() - start, 1e-6)


def peak_memory():
    """Only Linux tells."""
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return f"{int(peak[1]) * 1024 / 1e6:.0f}" if peak else "unknown"


def measure(log, runs):
    """The least CPU time of a conversion and of a plain read, and the peak memory."""
    capture = log.with_suffix(".pcapng")
    times = [(seconds(inputs.convert, str(log), str(capture), 8 * 3600), seconds(read_lines, log)) for _ in range(runs)]
    return *map(min, zip(*times)), peak_memory()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("forms", nargs="*", metavar="FORM", help=f"of: {'; '.join(FORMS)} (default: all)")
    parser.add_argument("--size", type=float, default=10, metavar="MB", help="of each log (default: %(default)s)")
    parser.add_argument("--runs", type=int, default=3, help="of which the fastest counts (default: %(default)s)")
    options = parser.parse_args()
    if unknown := [name for name in options.forms if name not in FORMS]:
        parser.error(f"there is no form {unknown[0]!r}")
    if options.size <= 0 or options.runs <= 0:
        parser.error("the size and the runs must be above 0")
    print("| Form | MB/s of CPU time | Times a plain read | Peak memory (MB) |\n|---|--:|--:|--:|")
    for name in options.forms or FORMS:
        # A new process for each, so that the peak is its own.
        with tempfile.TemporaryDirectory() as folder, multiprocessing.get_context("spawn").Pool(1) as process:
            log = Path(folder, "station.log")
            generate(name, log, options.size * 1e6)
            converting, reading, peak = process.apply(measure, (log, options.runs))
            speed = log.stat().st_size / 1e6 / converting
        print(f"| {name} | {speed:.1f} | {converting / reading:.0f} | {peak} |", flush=True)


if __name__ == "__main__":
    main()
