# SPDX-License-Identifier: GPL-2.0-or-later
"""Generates a log of each form, converts it, and prints the speed as a Markdown table."""

import argparse
import itertools
import random
import re
import resource
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from harness import PCAPS, tshark
from harness.logs import APPLICATIONS, TOOLS, ZONE, Message, hex_forms
from harness.recipe import Recipe

STATIONS = 1000
BINARY = ("sl812", "sl427")
# Those of channels and traces differ from line to line, as in a real log, so that no cache flatters the result.
IDENTIFIER = re.compile(r'(?<=id: 0x)\w+|(?<=trace_id":")\w+')
# Name -> the protocols of its frames, and what makes the text of a message.
FORMS = {
    **{name: (BINARY, form) for name, form in hex_forms().items()},
    **{f"Data in one line of {count}":
       (BINARY, lambda m, count=count: chatter(m) * (count - 1) + APPLICATIONS["Netty"](m))
       for count in (10, 100)},
    "HJ 212 in a line": (("hj212",), lambda m: f"{m.stamp} INFO {m.pick('recv from', 'send to')} {m.peer}: "
                                               f"{m.data.decode()}"),
    "HJ 212 in NetAssist": (("hj212",), lambda m: TOOLS["NetAssist"](m, m.data.decode())),
}


def chatter(message):
    return (f"{message.stamp} INFO [pool-1-thread-4] c.e.Store - saved {len(message.data)} rows of station 0061020300 "
            f"for {message.peer} in 12 ms\r\n")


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


def seconds(words, environment=None):
    """Of CPU time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(words, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def converting(log):
    return tshark.command([*tshark.AS_LOG, "-o", "hydro.logs:always", "-r", str(log), "-F", "pcapng", "-w", "-"])


def converting_in(tree, log):
    """With the reader in Python that version 0.1.0 has."""
    program = "import sys; from hydrowire import inputs; inputs.convert(sys.argv[1], sys.argv[1] + '.pcapng', 0)"
    return [sys.executable, "-c", program, str(log)], {"PYTHONPATH": str(tree / "tools")}


def speed(command, log, small, runs):
    """In MB/s, without the start-up that a small log costs too."""
    times = [min(seconds(*command(path)) for _ in range(runs)) for path in (log, small)]
    return log.stat().st_size / 1e6 / max(times[0] - times[1], 1e-3)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("forms", nargs="*", metavar="FORM", help=f"of: {'; '.join(FORMS)} (default: all)")
    parser.add_argument("--size", type=float, default=50, metavar="MB", help="of each log (default: %(default)s)")
    parser.add_argument("--runs", type=int, default=3, help="of which the fastest counts (default: %(default)s)")
    parser.add_argument("--against", type=Path, metavar="TREE", help="a checkout of version 0.1.0, to run beside")
    options = parser.parse_args()
    if unknown := [name for name in options.forms if name not in FORMS]:
        parser.error(f"there is no form {unknown[0]!r}")
    if options.size <= 0 or options.runs <= 0:
        parser.error("the size and the runs must be above 0")
    print("| Form | MB/s of CPU time | Times the reader of 0.1.0 |\n|---|--:|--:|")
    for name in options.forms or FORMS:
        with tempfile.TemporaryDirectory() as folder:
            log, small = Path(folder, "station.log"), Path(folder, "small.log")
            generate(name, log, options.size * 1e6)
            generate(name, small, 5000)
            ours = speed(converting, log, small, options.runs)
            old = options.against and speed(lambda path: converting_in(options.against, path), log, small, 1)
        print(f"| {name} | {ours:.0f} | {f'{ours / old:.1f}' if old else ''} |", flush=True)


if __name__ == "__main__":
    main()
