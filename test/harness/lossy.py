# SPDX-License-Identifier: GPL-2.0-or-later
"""TCP connections with every mishap, and the truth about what a capture of them holds."""

import itertools
from dataclasses import dataclass
from datetime import timedelta

from harness import corpus, traffic
from harness.carriers import ACK, FIN, RST, SYN, Link, Record

MAKERS = (traffic.sl812, traffic.sl427, traffic.hj212, traffic.joyo)
REPORTS = 12


@dataclass
class Truth:
    """Of one connection, by the serial numbers of its reports."""
    link: Link
    reports: list
    due: set  # all their bytes were captured before the centre acknowledged past them
    possible: set  # all their bytes were captured at some time


def transmissions(generator, length):
    """The ranges of the stream that reach the centre, in that order. Together they cover it."""
    longest = generator.choice((3, 20, 60, 150, 600))
    cuts = [0]
    while cuts[-1] < length:
        cuts.append(min(length, cuts[-1] + generator.randint(1, longest)))
    timed, rate = [], generator.choice((0, 0.03, 0.1, 0.3))
    for turn, (start, end) in enumerate(itertools.pairwise(cuts)):
        mishap = generator.choice(("late", "copy", "other", "both")) if generator.random() < rate else None
        later = turn + generator.uniform(0, 8)
        if mishap in (None, "copy", "both"):
            timed.append((turn, start, end))
        if mishap in ("late", "copy"):
            timed.append((later, start, end))
        if mishap in ("other", "both"):  # a retransmission with other boundaries, in one segment or two
            first, last = max(0, start - generator.randrange(40)), min(length, end + generator.randrange(40))
            middle = generator.randint(first, last)
            timed += [(later + generator.random(), *part) for part in ((first, middle), (middle, last))
                      if part[0] < part[1]]
    return [(start, end) for _, start, end in sorted(timed)]


def connection(generator, number):
    """Gives the packets as (up, bytes), and the truth."""
    link, maker = Link("tcp", number), generator.choice(MAKERS)
    reports = [maker(number, serial, traffic.MIDNIGHT + timedelta(minutes=serial))[0] for serial in range(REPORTS)]
    stream = b"".join(reports)
    first = generator.choice((generator.getrandbits(32), 2**32 - generator.randrange(len(stream))))
    both_ways, loss = generator.random() < 0.7, generator.choice((0, 0, 0.02, 0.1))
    packets = [(True, link.segment(True, first - 1, 0, flags=SYN))]
    packets += [(False, link.segment(False, 4999, first, flags=SYN | ACK))] * both_ways
    if generator.random() < 0.2:
        packets = []
    received, captured, in_time, acknowledged = set(), set(), set(), 0
    for start, end in transmissions(generator, len(stream)):
        received.update(range(start, end))
        if generator.random() >= loss:
            # Without a handshake, what comes before the first captured byte is like a hole that was given up.
            acknowledged = acknowledged if packets else start
            packets.append((True, link.segment(True, first + start, 5000, stream[start:end])))
            captured.update(range(start, end))
            in_time.update(range(max(start, acknowledged), end))
        if both_ways and packets and (generator.random() < 0.5 or len(received) == len(stream)):
            reached = next(offset for offset in itertools.count() if offset not in received)
            acknowledged = max(acknowledged, reached)
            packets.append((False, link.segment(False, 5000, first + reached)))
    if generator.random() < 0.6:
        packets.append((True, link.segment(True, first + len(stream), 5000, flags=ACK | generator.choice((FIN, RST)))))
    spans = [set(range(*ends)) for ends in itertools.pairwise([0, *itertools.accumulate(map(len, reports))])]
    return packets, Truth(link, reports, *({serial for serial, span in enumerate(spans) if span <= seen}
                                           for seen in (in_time, captured)))


def connections(generator, count, first_number=1):
    """Their records, interleaved, and their truths."""
    timed, truths = [], []
    for number in range(first_number, first_number + count):
        packets, truth = connection(generator, number)
        truths.append(truth)
        gaps = (generator.choice((20, 1000, 40_000)) for _ in packets)
        timed += [Record(truth.link, up, corpus.START + time, data)
                  for (up, data), time in zip(packets, itertools.accumulate(gaps))]
    return sorted(timed, key=lambda record: record.microseconds), truths
