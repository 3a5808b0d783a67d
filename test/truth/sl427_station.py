# SPDX-License-Identifier: GPL-2.0-or-later
"""A station of SL/T 427-2021, SZY206-2016 or SZY206-2012 with its centre: the data fields, the frames, the clocks."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import IntEnum

from truth import sl427_numbers as numbers
from truth.model import Case, Packet, Value

SZY = (2012, 2016)
EDITIONS = (*SZY, 2021)
LINK_TEST, ALARM, MANUAL, INPUT_VOLTAGE, LIVE, STORED, REPORT = 0x02, 0x81, 0x82, 0x84, 0xB0, 0xB1, 0xC0  # table A.1
LONGEST_DATA = 255 - 8  # L counts C, DIVS, the address and AFN too


class Kind(IntEnum):
    """The type codes of tables 5 and 6. SZY206 has air pressure for the weather, and wind for the energy."""
    COMMAND, RAIN, LEVEL, FLOW, VELOCITY, GATE, POWER, WEATHER, ENERGY = range(9)
    TEMPERATURE, QUALITY, SOIL, EVAPORATION, VOLTAGE, COMPOSITE, PRESSURE = range(9, 16)
    RAIN_STATISTICS = COMPOSITE


ONE_NUMBER = {Kind.RAIN: numbers.RAINFALL, Kind.LEVEL: numbers.LEVEL, Kind.VELOCITY: numbers.VELOCITY,
              Kind.GATE: numbers.GATE, Kind.POWER: numbers.POWER, Kind.TEMPERATURE: numbers.WATER_TEMPERATURE,
              Kind.EVAPORATION: numbers.EVAPORATION, Kind.VOLTAGE: numbers.VOLTAGE, Kind.PRESSURE: numbers.PRESSURE}
MEASURED = [kind for kind in Kind if kind not in (Kind.COMMAND, Kind.COMPOSITE)]
# Tp is two bytes longer in 2021. Under these type codes, two bytes more or less of values can be a report too.
TIED_IN_REPORTS = (Kind.ENERGY, Kind.TEMPERATURE, Kind.SOIL, Kind.VOLTAGE, Kind.RAIN_STATISTICS)
PLAIN_IN_REPORTS = [kind for kind in MEASURED if kind not in TIED_IN_REPORTS]
# A reply has no Tp. Under these type codes, the editions can read the same bytes differently.
TIED_IN_REPLIES = (Kind.FLOW, Kind.ENERGY, Kind.QUALITY, Kind.SOIL)
PLAIN_IN_REPLIES = [kind for kind in MEASURED if kind not in TIED_IN_REPLIES]
# Table 45, from D7. The text gives no order for the values, and lists their formats in this one.
COMPOSITE_BITS = (Kind.RAIN, Kind.LEVEL, Kind.FLOW, Kind.GATE, Kind.WEATHER, Kind.POWER, Kind.SOIL, Kind.QUALITY)


@dataclass(frozen=True)
class Body:
    data: bytes = b""
    samples: tuple = ()

    def __add__(self, other):
        return Body(self.data + other.data, self.samples + other.samples)


def body_of(samples, **changes):
    return Body(b"".join(sample.data for sample in samples), tuple(replace(sample, **changes) for sample in samples))


def some(rng, kinds, fewest=1):
    return rng.sample(kinds, rng.randint(fewest, len(kinds)))


def crc(data):
    """6.3.3.4, with the x⁸ that the printed polynomial lacks."""
    remainder = 0
    for byte in data:
        remainder ^= byte
        for _ in range(8):
            remainder = remainder << 1 ^ (0x1E5 if remainder & 0x80 else 0)
    return remainder


class Station:
    def __init__(self, rng, number, edition):
        self.rng, self.edition, self.packets = rng, edition, []
        region = f"{rng.randint(11, 65)}{rng.randint(1, 20):02}{rng.randint(1, 85):02}"
        self.address = rng.choice((bytes.fromhex(region) + number.to_bytes(2, "little"),  # table 7
                                   bytes.fromhex(f"00{rng.randrange(10000):04}{number:04}")))  # table 8
        self.now = datetime(2022, 1, 1) + timedelta(seconds=rng.randrange(9 * 365 * 86400))
        self.clock_error = timedelta(seconds=rng.randint(-90, 90))
        self.whole_minutes = rng.random() < 0.5
        self.delay = rng.choice((0, 0, 1, 10, rng.randrange(256)))
        self.flow = rng.choice(numbers.FLOWS) if edition == 2021 else numbers.szy_flow("F")
        self.wind_order = "either" if edition == 2021 else "usual"
        # Oxygen and permanganate differ between 2012 and 2016 in nothing but a decimal.
        self.quality_bits = [bit for bit in range(len(numbers.QUALITY[edition]))
                             if edition == 2021 or bit not in (2, 3)]

    # Data fields

    def instrument(self, kind, afn=REPORT, fill="A"):
        """The samples of one instrument (7.3.22)."""
        if kind == Kind.FLOW and self.edition == 2012:
            layout = [numbers.VOLUME if afn in (LIVE, STORED) else self.flow]
        elif kind == Kind.FLOW:
            layout = [self.flow, numbers.VOLUME]
        elif kind == Kind.WEATHER and self.edition == 2021:
            return [numbers.AIR_PRESSURE.draw(self.rng, fill), *numbers.wind(self.rng, self.wind_order),
                    numbers.AIR_TEMPERATURE.draw(self.rng, fill)]
        elif kind == Kind.WEATHER:
            layout = [numbers.AIR_PRESSURE]
        elif kind == Kind.ENERGY and self.edition in SZY:
            return numbers.wind(self.rng, self.wind_order)
        elif kind == Kind.ENERGY:
            layout = [numbers.ENERGY]
        elif kind == Kind.SOIL:
            layout = [numbers.SOIL_MOISTURE] + [numbers.SOIL_DEPTH] * (self.edition == 2021)
        else:
            layout = [ONE_NUMBER[kind]]
        return [number.draw(self.rng, fill) for number in layout]

    def measure(self, kind, afn=REPORT, count=None):
        """The values of a type code."""
        if kind == Kind.QUALITY:
            return self.quality(self.rng.sample(self.quality_bits, self.rng.randint(1, 12)))
        if kind == Kind.RAIN_STATISTICS:
            return self.rain_statistics()
        if kind in (Kind.RAIN, Kind.VOLTAGE) or (kind, self.edition) == (Kind.WEATHER, 2021):
            return body_of(self.instrument(kind, afn))
        # An even count of the flow meters of 2012 is, byte for byte, the pairs of 2016.
        counts = (1, 1, 3, 5) if (kind, self.edition) == (Kind.FLOW, 2012) else (1, 1, 1, 2, 2, 3, 4, 6)
        channels = range(1, (count or self.rng.choice(counts)) + 1)
        return sum((body_of(self.instrument(kind, afn), channel=str(channel)) for channel in channels), Body())

    def quality(self, bits):
        """7.3.22 i."""
        bitmap = sum(1 << bit for bit in bits).to_bytes(5, "little")
        return Body(bitmap) + body_of([numbers.QUALITY[self.edition][bit].draw(self.rng) for bit in sorted(bits)])

    def rain_statistics(self):
        """7.5.6 c."""
        step, count = self.rng.randrange(4), self.rng.choice((1, 1, 2, 3, 6, 12, 24, self.rng.randint(1, 63)))
        statistic = (f"{5 * count}min", f"{count}h", f"{count}d", "test")[step]
        number = numbers.RAINFALL if statistic == "test" else numbers.PERIOD_RAINFALL
        return Body(bytes([step << 6 | count])) + body_of([number.draw(self.rng)], statistic=statistic)

    def composite(self, kinds, afn):
        """7.3.22 m. In SZY206, D3 is the wind."""
        body = Body(bytes([sum(0x80 >> COMPOSITE_BITS.index(kind) for kind in kinds)]))
        for kind in sorted(kinds, key=COMPOSITE_BITS.index):
            body += self.measure(Kind.ENERGY if kind == Kind.WEATHER and self.edition in SZY else kind, afn, count=1)
        return body

    def alarms(self):
        """7.3.14 a."""
        bits = self.rng.choice((0, 0, 1 << self.rng.randrange(14), self.rng.getrandbits(14)))
        return Body(bits.to_bytes(2, "little"))

    def state(self):
        """7.3.14 b."""
        return Body(self.rng.getrandbits(7).to_bytes(2, "little"))

    def tp(self, time, edition=None):
        """Table 10. SZY206 has no month and year."""
        pattern = "%S%M%H%d%m%y" if (edition or self.edition) == 2021 else "%S%M%H%d"
        return bytes.fromhex(time.strftime(pattern)) + bytes([self.delay])

    # Frames

    def clock(self):
        time = self.now + self.clock_error
        return time.replace(second=0) if self.whole_minutes else time

    def values(self, samples, observed=None):
        return [Value(self.address.hex().upper(), sample.code, sample.value, sample.unit, observed, sample.channel,
                      sample.statistic, odd=sample.odd) for sample in samples]

    def send(self, up, kind, afn, data=b"", values=(), tries_left=3, parts_left=None):
        """Tables 3 and 4."""
        control = [up << 7 | bool(parts_left) << 6 | tries_left << 4 | kind] + [parts_left] * bool(parts_left)
        user_data = bytes(control) + self.address + bytes([afn]) + data
        frame = bytes([0x68, len(user_data), 0x68]) + user_data + bytes([crc(user_data), 0x16])
        self.packets.append(Packet(up, frame, self.now, list(values)))
        self.now += timedelta(seconds=1)

    def send_up(self, kind, afn, data, values, part_size=LONGEST_DATA, each_ends_with=b""):
        """Data that is longer than a part is cut wherever a part is full, and DIVS counts down (6.3.3.2.3)."""
        parts = [data[start:start + part_size] for start in range(0, len(data), part_size)]
        for left, part in zip(range(len(parts), 0, -1), parts):
            self.send(True, kind, afn, part + each_ends_with, values if left == 1 else (),
                      parts_left=left if len(parts) > 1 else None)

    def wait(self):
        self.now += timedelta(seconds=self.rng.choice((5, 61, 300, 3600)))

    # Exchanges

    def report(self, kind, body=None, afn=REPORT, age=timedelta(), part_size=LONGEST_DATA):
        """7.5.2, 7.5.3 and 7.5.6. Tp is the time of the sample (6.3.3.7)."""
        body, observed = body or self.measure(kind), self.clock() - age
        whole = self.alarms() + body + self.state() if afn == ALARM else body + self.alarms() + self.state()
        self.send_up(kind, afn, whole.data + self.tp(observed), self.values(body.samples, observed), part_size)

    def acknowledge(self, afn=REPORT, edition=None):
        """Table B.101. A centre of SZY206 sends no Tp."""
        tp = self.tp(self.now, 2021) if (edition or self.edition) == 2021 else b""
        self.send(False, Kind.COMMAND, afn, bytes([self.rng.randrange(2)]) + tp)

    def answer(self, kind, body=None, part_size=LONGEST_DATA):
        """7.3.22. Some logs have only what the centre received, so the query may be lacking."""
        body = body or self.measure(kind, LIVE)
        if self.rng.random() < 0.7:
            self.send(False, kind, LIVE)
        self.send_up(kind, LIVE, (body + self.alarms() + self.state()).data, self.values(body.samples), part_size)

    def command(self, afn, data, reply):
        """7.2. The password of table 9, and Tp, follow the data."""
        password = numbers.bcd(f"{self.rng.randrange(10000):04}")
        self.send(False, Kind.COMMAND, afn, data + password + self.tp(self.now))
        self.send(True, Kind.COMMAND, afn, reply)

    def link_test(self):
        """7.1."""
        data = self.rng.choice((b"\xF0", b"\xF2"))
        self.send(True, Kind.COMMAND, LINK_TEST, data)
        self.send(False, Kind.COMMAND, LINK_TEST, data)

    def prove_edition(self):
        """Sends a report that fits no other edition. From then on, its water quality may have any bit."""
        if self.edition == 2021:
            self.report(self.rng.choice((Kind.RAIN, Kind.LEVEL, Kind.VELOCITY, Kind.PRESSURE)))
        elif self.edition == 2016:
            self.report(Kind.QUALITY, self.quality([0, 1, self.rng.choice((35, 36))]))
        else:
            self.report(Kind.FLOW, body_of([self.flow.exactly(self.rng.randrange(10 ** 6))], channel="1"))
        self.quality_bits = range(len(numbers.QUALITY[self.edition]))
        self.wait()
        return self

    def case(self, dated=True):
        """A log without dates gives its frames the time 0."""
        for packet in self.packets if not dated else ():
            packet.captured = datetime(1970, 1, 1, 8)
        return Case(self.packets, self.rng.choice(("tcp", "tcp", "udp")))
