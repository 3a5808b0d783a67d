# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes each case of the recipes as an input of the fuzzer: seeds.py FOLDER. packets.h has the format."""

import itertools
import sys
from pathlib import Path

from harness import PCAPS
from harness.recipe import Recipe

SEALS = ["", "sl812", "sl427", "joyo", "hj212", "ches", "sdi12", "modbus"]
CARRIERS = ["tcp", "udp", "serial", "tap", "mqtt", "coap"]
MOST_MESSAGES = 6
MOST_BYTES = 1500


def message(statement):
    sealed = len(statement.frames) == 1 and {"crc", "sum", "lrc", "xor", "star", "binary"} & set(statement.frames[0])
    name = "sl812" if statement.seal == "beidou" else statement.seal  # any seal knows a sentence by its start
    seal = SEALS.index(name) if sealed and name in SEALS else 0
    return b"\xf5\xa9" + bytes([seal | statement.up << 3, 0]) + statement.payload


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    for path in PCAPS.rglob("*.recipe"):
        for _, case in itertools.groupby(Recipe(path).statements, lambda statement: statement.case):
            while group := list(itertools.islice(case, MOST_MESSAGES)):
                carrier = CARRIERS.index(group[0].link.carrier if group[0].link.carrier in CARRIERS else "serial")
                seed = bytes([carrier]) + b"".join(map(message, group))
                (folder / f"{path.parent.name}-{path.stem}-{group[0].number}").write_bytes(seed[:MOST_BYTES])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
