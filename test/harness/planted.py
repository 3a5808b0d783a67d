# SPDX-License-Identifier: GPL-2.0-or-later
"""A day in which a seed chooses the faults of the stations, and their habits that are no faults."""

import itertools
import random
from datetime import timedelta

from harness import traffic
from harness.carriers import ACK, RST, SYN, Link, Record

REPORTS = 48
SL812, SL427, HJ212 = "sl812", "sl427", "hj212"
ALL = (SL812, SL427, HJ212)
LOW_RATE = "availability under 97%"
# The protocols that can have it, and how its findings start.
FAULTS = {
    "dies": (ALL, ["silent since", LOW_RATE]),
    "dies at once": (ALL, ["silent since"]),
    "is refused": (ALL, ["the centre refused", LOW_RATE]),
    "pauses": (ALL, [LOW_RATE]),
    "only keeps alive": ((SL812, SL427), ["keep-alives only"]),
    "stops reporting": ((SL812, SL427), ["keep-alives only", LOW_RATE]),
    "is not acknowledged": (ALL, ["never acknowledged"]),
    "is no longer acknowledged": (ALL, ["no longer acknowledged"]),
    "has a flat battery": ((SL812,), ["supply low"]),
    "has a low battery": ((SL812,), ["supply low"]),
    "has a falling battery": ((SL812,), ["supply falling"]),
    "is stuck": (ALL, ["stuck"]),
    "repeats": ((SL812, HJ212), ["same data sent again"]),
    "runs fast": (ALL, ["clock fast"]),
}
HABITS = {
    "": ALL,
    "charges by day": (SL812,),
    "is dry": ALL,
    "numbers its keep-alives": (SL812,),
    "has a second centre": (SL812,),
    "is acknowledged with other numbers": (SL812,),
    "is acknowledged with the centre first": (SL812,),
    "shares its address": (SL812, HJ212),
}


class Station:
    def __init__(self, number, protocol, trait, generator, links):
        self.number, self.protocol, self.trait, self.generator = number, protocol, trait, generator
        self.link, self.second_link = Link("tcp", next(links)), Link("tcp", next(links))
        self.serial = generator.randrange(1, 60000)
        self.turn = generator.randrange(12, 30)  # the report at which its fault begins
        self.delay = generator.randrange(25)
        self.events = []

    @property
    def name(self):
        return {SL812: traffic.address(self.number), HJ212: traffic.hj212_name(self.number),
                SL427: "420583" + (self.number + 1).to_bytes(2, "little").hex().upper()}[self.protocol]

    def add(self, time, up, packet):
        time += timedelta(seconds=self.delay + (not up))
        self.events.append(Record(self.link, up, round(time.timestamp() * 1e6), packet))

    def send(self, time, up, data, link=None):
        self.add(time, up, (link or self.link).wrap(up, data))

    def level(self, index):
        """In millimetres."""
        if self.trait == "is dry":
            return 0
        return 12000 if self.trait == "is stuck" and index >= self.turn // 2 else self.generator.randrange(11000, 11900)

    def supply(self, index):
        """In hundredths of a volt."""
        return {"has a low battery": 1080, "has a flat battery": 850, "has a falling battery": 1270 - 3 * index,
                "charges by day": 1420 if 16 <= index < 36 else 1240}.get(self.trait, 1260)

    def report(self, sent, observed, level, supply):
        self.serial += 1 + (self.trait == "has a second centre")
        if self.protocol == HJ212:
            area = f"DataTime={observed:%Y%m%d%H%M%S};w01018-Rtd={level / 1000:.3f},w01018-Flag=N"
            return traffic.hj212_packet(self.name, sent, 2011, area, 5), traffic.hj212_packet(self.name, sent, 9014, "")
        if self.protocol == SL427:
            return traffic.sl427(self.number, 0, sent, level)
        body = (f"{self.serial:04X}{sent:%y%m%d%H%M%S} F1F1 {self.name} 48 F0F0 {observed:%y%m%d%H%M} "
                f"2019 000000 3923 {level:08d} 3812 {supply:04d}")
        echoed = self.serial ^ 0x8000 if self.trait == "is acknowledged with other numbers" else self.serial
        return (traffic.sl812_frame(self.number, "32", body),
                traffic.sl812_frame(self.number, "32", f"{echoed:04X}{sent:%y%m%d%H%M%S}", up=False,
                                    centre_first=self.trait == "is acknowledged with the centre first"))

    def keep_alive(self, time):
        self.serial += self.trait == "numbers its keep-alives"
        if self.protocol == SL812:
            self.send(time, True, traffic.sl812_frame(self.number, "2F", f"{self.serial:04X}{time:%y%m%d%H%M%S}"))
            return
        for up, control in ((True, "B0"), (False, "30")):
            self.send(time, up, traffic.frame(SL427, "68", "<len>", "68", control, self.name, "02 F2", "<crc>", "16"))

    def is_reporting(self, index):
        has_begun = index >= self.turn
        return not {"dies": has_begun, "dies at once": index > 1, "is refused": has_begun, "stops reporting": has_begun,
                    "pauses": self.turn <= index < self.turn + 5, "only keeps alive": True}.get(self.trait)

    def half_hour(self, index):
        time = traffic.MIDNIGHT + timedelta(minutes=30 * index)
        clock = time + timedelta(seconds=300 * (self.trait == "runs fast"))
        values = self.level(index), self.supply(index)
        if self.is_reporting(index):
            for pause in (0, 120)[:1 + (self.trait == "repeats" and index % 9 == 3)]:
                report, answer = self.report(clock + timedelta(seconds=pause), clock, *values)
                self.send(time + timedelta(seconds=pause), True, report)
                if index < {"is not acknowledged": 0, "is no longer acknowledged": self.turn}.get(self.trait, REPORTS):
                    self.send(time + timedelta(seconds=pause), False, answer)
        elif self.trait == "is refused":
            self.add(time, True, self.link.segment(True, index << 20, 0, flags=SYN))
            self.add(time, False, self.link.segment(False, 0, (index << 20) + 1, flags=RST | ACK))
        if self.trait == "shares its address":
            later, self.serial = time + timedelta(minutes=10), self.serial ^ 0x100
            for up, data in zip((True, False), self.report(later, later, 5000 + index, 1190)):
                self.send(later, up, data, self.second_link)
            self.serial = self.serial - 1 ^ 0x100
        if self.trait in ("only keeps alive", "stops reporting", "numbers its keep-alives"):
            for minutes in (5, 10):
                self.keep_alive(time + timedelta(minutes=minutes))


def day(seed, count=80):
    """Its records, and the trait of each station. The default has room for every trait in every protocol."""
    generator, links = random.Random(seed), itertools.count()
    choices = [(protocol, trait) for trait, (protocols, _) in FAULTS.items() for protocol in protocols]
    choices += [(protocol, trait) for trait, protocols in HABITS.items() for protocol in protocols]
    chosen = choices + generator.choices(choices, k=max(count - len(choices), 0))
    generator.shuffle(chosen)
    del chosen[count:]
    stations = [Station(number, *choice, generator, links) for number, choice in enumerate(chosen)]
    for station, index in itertools.product(stations, range(REPORTS)):
        station.half_hour(index)
    records = sorted((record for station in stations for record in station.events),
                     key=lambda record: record.microseconds)
    return records, {station.name: station.trait for station in stations}
