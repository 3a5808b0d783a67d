# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs tshark with the plugin and without, side by side, and prints the ratios as a Markdown table."""

import argparse
import functools
import lzma
import os
import random
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

from harness import carriers, corpus, traffic, tshark
from harness.carriers import Link, Record
from product.test_foreign import PEERS

STATIONS = 1000
PACKETS = 100_000
# It counts as callgrind does, in a third of the time.
COUNTER = ["valgrind", "--tool=cachegrind", "--cache-sim=no", f"--cachegrind-out-file={os.devnull}"]
# Protocol -> the field of one quantity.
QUANTITIES = {"sl812": "sl812.element.z", "sl427": "sl427.water_level", "joyo": "joyo.forward", "ches": "ches.value",
              "hj212": "hj212.w01018.rtd"}


def station_records(name, stations, answered):
    """Each station has a connection of its own, and reports every five minutes."""
    links = [Link("tcp", station, 502 if name == "modbus_tcp" else 8651) for station in range(stations)]
    for serial in range(1, 1 << 16):
        for station, link in enumerate(links):
            time = traffic.MIDNIGHT + timedelta(seconds=300 * serial + 60 * station / stations)
            report, answer = getattr(traffic, name)(station, serial, time)
            up = name != "modbus_tcp"  # its reports come from the server
            yield Record(link, up, round(time.timestamp() * 1e6), link.wrap(up, report))
            if answer and answered:
                yield Record(link, not up, round(time.timestamp() * 1e6) + 20, link.wrap(not up, answer))


def foreign_records():
    generator = random.Random(1)
    links = [(Link(carrier, 100 * index + number, port), maker)
             for index, (_, carrier, port, maker) in enumerate(PEERS) for number in range(100)]
    for count in range(1 << 30):
        link, maker = generator.choice(links)
        for up in (True, False):
            yield Record(link, up, 1716163200_000000 + 100 * count + (not up), link.wrap(up, maker(generator, up)))


class Bench:
    def __init__(self, options):
        self.options = options
        self.options.folder.mkdir(parents=True, exist_ok=True)

    @functools.cache
    def capture(self, name, packets=PACKETS, stations=STATIONS, answered=True):
        path = self.options.folder / f"{name}-{packets}-{stations}-{answered:d}.pcapng"
        if not path.exists():
            records = foreign_records() if name == "foreign" else station_records(name, stations, answered)
            path.write_bytes(carriers.capture(record for record, _ in zip(records, range(packets))))
        return str(path)

    def recorded(self, text):
        """Each line of the file as a packet, all on one connection."""
        path, link = self.options.folder / "recorded.pcapng", Link("tcp", 1)
        with (lzma.open if text.suffix == ".xz" else open)(text, "rb") as lines:
            path.write_bytes(carriers.capture(corpus.records_of((link, True, line) for line in lines)))
        return str(path)

    def run(self, plugin, arguments):
        """The cost, as CPU seconds or instructions, and the peak memory."""
        words, environment = tshark.command(["-n", *arguments])
        if not plugin:
            del environment["WIRESHARK_PLUGIN_DIR"]
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as errors:
            if self.options.instructions:
                at = words.index(tshark.find("tshark"))
                words[at:at] = COUNTER
            process = subprocess.Popen(words, env={**environment, "WIRESHARK_CONFIG_DIR": folder},
                                       stdout=subprocess.DEVNULL, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            errors.seek(0)
            said = errors.read().decode()
        if status != 0:
            raise SystemExit(f"{' '.join(words)} failed: {said}")
        if self.options.instructions:
            return int(re.search(r"I +refs: +([\d,]+)", said)[1].replace(",", "")), 0
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss

    def row(self, title, target, ours, floor, floor_has_plugin=False):
        """Runs the two in turns, and takes the least of each: noise only ever adds."""
        if not re.search(self.options.only, title):
            return
        if self.options.instructions:  # no load changes a count, so one run of both at once will do
            with ThreadPoolExecutor() as pool:
                runs = [sum(pool.map(self.run, (True, floor_has_plugin), (ours, floor)), ())]
        else:
            runs = [(*self.run(True, ours), *self.run(floor_has_plugin, floor)) for _ in range(self.options.runs)]
        cost, memory, floor_cost, floor_memory = map(min, zip(*runs))
        memory_ratio = "" if self.options.instructions else f"{memory / floor_memory:.2f}"
        print(f"| {title} | {cost / floor_cost:.3f} | {target} | {memory_ratio} |", flush=True)

    def table(self):
        print("| Work | Cost | Target | Peak memory |\n|---|---|---|---|")
        for name, field in QUANTITIES.items():
            read = ["-r", self.capture(name)]
            self.row(f"`{name}` summary lines", 1.25 if name == "hj212" else 1.15, read, read)
            self.row(f"`{name}` filter", 1.3, [*read, "-Y", f"{field} > 1e9"], [*read, "-Y", "tcp.len > 9999"])
            self.row(f"`{name}` fields", 1.3, [*read, "-Tfields", "-e", field], [*read, "-Tfields", "-e", "tcp.len"])
            self.row(f"`{name}` readings", 1.5, [*read, "-q", "-z", "hydro,readings"], read)
        read = ["-r", self.capture("sl812", answered=False)]
        self.row("`sl812` summary lines, reports only", 1.15, read, read)
        if self.options.hj212:
            read = ["-r", self.recorded(self.options.hj212)]
            self.row("`hj212` summary lines, recorded packets", 1.25, read, read)
        read = ["-r", self.capture("modbus_tcp")]
        self.row("Peer: Wireshark's Modbus/TCP, on against off", "", read, [*read, "--disable-protocol", "mbtcp"], True)
        for name in ("sl812", "hj212"):
            self.row(f"Peer: `{name}` against as many packets of Modbus/TCP", "", ["-r", self.capture(name)], read)
        read = ["-r", self.capture("foreign"), "-otcp.try_heuristic_first:TRUE", "-oudp.try_heuristic_first:TRUE"]
        self.row("Foreign traffic, heuristics first", 1.03, read, read)
        read = ["-r", self.capture("sl812", 1)]
        self.row("Start-up", 1.1, read, read)
        reports = ["-q", "-z", "hydro,stations", "-z", "hydro,check", "-r"]
        if re.search(self.options.only, "Scale"):
            small = [*reports, self.capture("sl812")]
            self.row("Scale: ten times the packets", 11, [*reports, self.capture("sl812", 10 * PACKETS)], small, True)
            self.row("Scale: ten times the stations too", 11,
                     [*reports, self.capture("sl812", 10 * PACKETS, 10 * STATIONS)], small, True)
            read = ["-r", self.capture("sl812", 10 * PACKETS, 10 * STATIONS)]
            self.row("Scale: `stations` and `check`, 10,000 stations", "", [*reports[:-1], *read], read)


def main():
    parser = argparse.ArgumentParser(prog="tools/bench", description=__doc__)
    parser.add_argument("folder", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--only", default="", metavar="PATTERN", help="the rows whose titles match")
    parser.add_argument("--runs", type=int, default=5, help="of each side (default: 5)")
    parser.add_argument("--instructions", action="store_true", help="count them with Valgrind, in place of CPU time")
    parser.add_argument("--hj212", type=Path, metavar="FILE", help="a row for these packets, one a line; may be .xz")
    Bench(parser.parse_args()).table()


if __name__ == "__main__":
    main()
