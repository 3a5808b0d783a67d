# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs tshark with the plugin, and reads what it shows."""

import csv
import re
import subprocess
import tempfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from harness import tshark, wine

PROTOCOLS = ("sl812", "sl427", "hj212", "joyo", "ches", "sdi12", "mbascii", "mbserial", "dtu")
OURS = ("hydro", *PROTOCOLS)
COLUMNS = ["-o", 'gui.column.format:"No.","%m","Protocol","%p","Info","%i"']
# These lines have tests of their own.
LOSSES = re.compile(rb"^tshark: hydro: (?:the capture|the snap length|hydro.max_frames|\d+ (?:frames? gave|message))"
                    rb".*\n", re.MULTILINE)
READING_COLUMNS = ("frame,captured,protocol,station,observed,code,channel,statistic,value,unit,flag,name,name_zh,"
                   "peer,repeat_of,remark")


def run(*arguments, settings=tshark.SETTINGS, before=()):
    """tshark's output, with none of the user's own preferences. `before` is a command that runs it."""
    words, environment = tshark.command(["-n", *settings, *map(str, arguments)])
    with tempfile.TemporaryDirectory() as empty:
        environment.update(WIRESHARK_CONFIG_DIR=empty, WIRESHARK_ABORT_ON_DISSECTOR_BUG="1")
        done = subprocess.run([*before, *words], env=environment, capture_output=True, check=False)
    if done.returncode != 0 or LOSSES.sub(b"", wine.as_posix(done.stderr)):
        raise AssertionError(f"tshark ended with status {done.returncode}: {done.stderr.decode(errors='replace')}")
    return wine.as_posix(done.stdout).decode()


@dataclass
class Packet:
    number: int
    protocol: str
    info: str
    readings: list = field(default_factory=list)
    tree: ElementTree.Element = None

    def items(self, name):
        return [item for item in self.tree.iter() if item.get("name") == name]

    def values(self, name):
        return [item.get("show") for item in self.items(name)]

    def experts(self):
        """The name and the message of each of our expert items."""
        notes = [(item[0].get("name"), item[1].get("show")) for item in self.items("_ws.expert")]
        return [note for note in notes if note[0].split(".")[0] in OURS]

    def uncovered(self):
        """The offsets in our frames that no item of the tree explains."""
        gaps = []
        for frame in self.tree.findall("proto"):
            if frame.get("name") in PROTOCOLS:
                leaves = [item for item in frame.iter("field") if item.get("value") is not None]
                gaps += sorted(set(span(frame)).difference(*map(span, leaves)))
        return gaps


def measured(row):
    """A reading without the columns that tell how it came."""
    return [cell for column, cell in row.items() if column not in ("frame", "captured", "peer", "repeat_of")]


def span(item):
    return range(int(item.get("pos", 0)), int(item.get("pos", 0)) + int(item.get("size", 0)))


def summarise(path, *options, settings=tshark.SETTINGS):
    """The packets' summary lines and readings, which tshark makes without a tree."""
    packets, rows = {}, []
    output = run("-r", path, "-T", "tabs", *COLUMNS, "-z", "hydro,readings", *options, settings=settings)
    for line in output.split("\n")[:-1]:
        match = re.fullmatch(r" *(\d+)\t *([^\t]*?) *\t(.*)", line)
        if match:
            packets[int(match[1])] = Packet(int(match[1]), match[2], match[3])
        else:
            rows.append(line)
    assert rows[0] == READING_COLUMNS, rows[0]
    for row in csv.DictReader(rows):
        packets[int(row["frame"])].readings.append(row)
    return list(packets.values())


def dissect(path, *options, settings=tshark.SETTINGS):
    """The same, with their trees."""
    packets = summarise(path, *options, settings=settings)
    trees = ElementTree.fromstring(run("-r", path, "-T", "pdml", *options, settings=settings)).findall("packet")
    assert len(trees) == len(packets)
    for packet, tree in zip(packets, trees):
        packet.tree = tree
    return packets
