# SPDX-License-Identifier: GPL-2.0-or-later
"""Whatever TCP and the capture did, each frame whose bytes are all there is given once, and nothing else is."""

import collections
import csv
import os
import random
import unittest

from harness import ROOT, corpus, dissection, lossy, traffic
from harness.carriers import Link
from harness.command import CommandTest

SEED = int(os.environ.get("HYDROWIRE_SEED", "14"))
CONNECTIONS = 400
KERNEL = ROOT / "test/kernel"
OPTIONS = [(), ("-2",), ("-o", "tcp.desegment_tcp_streams:FALSE"), ("-o", "tcp.reassemble_out_of_order:TRUE", "-2"),
           ("-o", "tcp.analyze_sequence_numbers:FALSE"), ("-o", "tcp.no_subdissector_on_error:FALSE"),
           ("-o", "tcp.relative_sequence_numbers:FALSE", "-o", "tcp.try_heuristic_first:FALSE")]


def rows_of(path, *options):
    return list(csv.DictReader(dissection.run("-r", path, "-q", "-z", "hydro,readings", *options).splitlines()))


def by_peer(rows):
    found = collections.defaultdict(list)
    for row in rows:
        found[row["peer"]].append(tuple(dissection.measured(row)))
    return found


class Mishaps(unittest.TestCase):
    def test_against_what_was_sent(self):
        records, truths = lossy.connections(random.Random(SEED), CONNECTIONS)
        sent = [(Link("udp", truth.link.number), serial, report)
                for truth in truths for serial, report in enumerate(truth.reports)]
        readings, peers = collections.defaultdict(list), {}
        with corpus.capture((link, True, report) for link, _, report in sent) as path:
            for row in rows_of(path):  # each report alone in a datagram
                link, serial, _ = sent[int(row["frame"]) - 1]
                readings[link.number, serial].append(tuple(dissection.measured(row)))
                peers[link.number] = row["peer"]
        self.assertEqual(len(readings), len(sent))
        self.assertTrue(0.6 < sum(len(truth.due) for truth in truths) / len(sent) < 0.95)

        with corpus.saved(records) as path:
            for options in OPTIONS:
                found = by_peer(rows_of(path, *options))
                self.assertLessEqual(set(found), set(peers.values()))
                for truth in truths:
                    number = truth.link.number
                    given = {serial for serial in truth.possible if readings[number, serial][0] in found[peers[number]]}
                    with self.subTest(options=options, connection=number):
                        self.assertEqual(truth.due - given, set(), "lost")
                        self.assertCountEqual(found[peers[number]],
                                              [row for serial in given for row in readings[number, serial]])


class Kernel(CommandTest):
    """Three stations sent 20 reports each, and one of them the same picture at four times (kernel/ends.py)."""

    def check(self, name, *options):
        rows = list(csv.DictReader(self.output("readings", KERNEL / name, *options).splitlines()))
        for code, expected in (("Z", [f"10.{serial:03d}" for serial in range(1, 21)]),
                               ("water_level", [f"10.{serial:03d}" for serial in range(1, 21)]),
                               ("w01018", [f"{serial}.5" for serial in range(1, 21)])):
            self.assertEqual([row["value"] for row in rows if row["code"] == code], expected)
        self.assertEqual(len(rows), 20 * (4 + 1 + 4))
        self.run_command("images", KERNEL / name, self.folder / name, *options)
        self.assertEqual([path.read_bytes() for path in (self.folder / name).iterdir()], [traffic.PICTURE] * 4)
        self.assertIn(" 0 errors", self.output("check", KERNEL / name, *options))

    def test_loss(self):
        self.check("loss-at-centre.pcap.gz")
        self.check("loss-at-station.pcap.gz")

    def test_tls_with_its_key_log(self):
        self.check("tls.pcap.gz", "-o", f"tls.keylog_file:{KERNEL / 'tls.keys'}")
        self.assertIn("no frame", self.failure("readings", KERNEL / "tls.pcap.gz"))


if __name__ == "__main__":
    unittest.main()
