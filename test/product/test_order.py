# SPDX-License-Identifier: GPL-2.0-or-later
"""The result depends neither on the order of visits, nor on what TCP did to other frames."""

import json
import os
import random
import subprocess
import tempfile
import unittest
from datetime import timedelta

from harness import corpus, dissection, traffic
from harness.carriers import Link, Record
from hydrowire import tshark

SEED = 427
PREFERENCES = [setting.split(":", 1) for setting in tshark.SETTINGS if ".try_heuristic_first" in setting]


def visit(path, numbers):
    """Our trees of these packets, as sharkd gives them when they are asked for in this order."""
    requests = [*(("setconf", {"name": name, "value": value}) for name, value in PREFERENCES), ("load", {"file": path}),
                *(("frame", {"frame": number, "proto": True}) for number in numbers)]
    lines = [json.dumps({"jsonrpc": "2.0", "id": index + 1, "method": method, "params": parameters}) + "\n"
             for index, (method, parameters) in enumerate(requests)]
    words, environment = tshark.command(["-"], "sharkd")
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        with open(os.path.join(folder, "user_dlts"), "w", encoding="ascii") as file:
            file.write('"User 0 (DLT=147)","hydro","0","","0",""\n')
        done = subprocess.run(words, input="".join(lines).encode(), capture_output=True, check=True,
                              env={**environment, "WIRESHARK_CONFIG_DIR": folder})
    answers = [json.loads(line)["result"] for line in done.stdout.splitlines() if line][-len(numbers):]
    return {number: [node for node in answer["tree"] if node.get("f") in dissection.OURS]
            for number, answer in zip(numbers, answers)}


class Visits(unittest.TestCase):
    def test_any_order(self):
        records = corpus.all_records()
        numbers = list(range(1, len(records) + 1))
        with corpus.saved(records) as path:
            forward = visit(path, numbers)
            random.Random(SEED).shuffle(numbers)
            shuffled = visit(path, numbers)
        self.assertGreater(sum(map(bool, forward.values())), len(records) * 0.9)
        for number in numbers:
            self.assertEqual(shuffled[number], forward[number], f"packet {number}")


class Tcp(unittest.TestCase):
    """Each frame has a level of its own. Some are cut into segments, and some segments meet with a mishap."""

    def check(self, mishap, maker, code):
        generator, link = random.Random(f"{SEED} {mishap} {code}"), Link("tcp", 1)
        segments, whole, touched = [], [], set()
        for serial in range(1, 81):
            report = maker(1, serial, traffic.MIDNIGHT + timedelta(minutes=serial))[0]
            segments += [(serial, link.wrap(True, chunk))
                         for chunk in corpus.chunks(report, generator, 400 if serial == 1 else len(report))]
            whole.append(report)
        for index in range(len(segments) - 12, 8, -17):
            touched |= {serial for serial, _ in segments[index:index + {"loss": 1, "copy": 0, "swap": 2}[mishap]]}
            first, second = segments[index:index + 2]
            outcomes = {"loss": [second], "copy": [first, second, first], "swap": [second, first]}
            segments[index:index + 2] = outcomes[mishap]

        with corpus.capture((Link("udp", 2), True, report) for report in whole) as path:
            truth = self.values(path, code)
        self.assertEqual(len(set(truth)), len(whole))
        # Wireshark tells a retransmission from a segment out of order by its delay.
        gap = 250_000 if mishap == "copy" else 1000
        with corpus.saved(Record(link, True, corpus.START + gap * index, data)
                          for index, (_, data) in enumerate(segments)) as path:
            for options in ((), ("-2",)):
                with self.subTest(mishap=mishap, code=code, options=options):
                    found = [truth.index(value) + 1 for value in self.values(path, code, *options)]
                    self.assertEqual([serial for serial in found if serial not in touched],
                                     [serial for serial in range(1, len(whole) + 1) if serial not in touched])

    def values(self, path, code, *options):
        return [row["value"] for packet in dissection.summarise(path, *options) for row in packet.readings
                if row["code"] == code]

    def test_mishaps(self):
        for mishap in ("loss", "copy", "swap"):
            for maker, code in ((traffic.sl812, "Z"), (traffic.sl427, "water_level"), (traffic.hj212, "w01018")):
                self.check(mishap, maker, code)


if __name__ == "__main__":
    unittest.main()
