# SPDX-License-Identifier: GPL-2.0-or-later
"""CHES, the protocol of instruments in hydraulic model tests."""

import math
import struct
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal

from truth.model import Case, Packet, Value, form

COMMAND, FLOAT, INTEGER, SEVERAL, FAST = 0xA5, 0x1E, 0x2D, 0x3C, 0x4E
FRAME_TYPES = {FLOAT: 0x1111, INTEGER: 0x2222, SEVERAL: 0x3333, FAST: 0x4444}  # 7.6.9
STOP, START, VOLTAGE, CURRENT, STATUS, RENUMBER = 0x00, 0x01, 0x02, 0x03, 0x07, 0x08  # appendix C
QUANTITY, UNIT, CAPACITY, FRAME_TYPE, COUNT, LABELS, TYPES, REPEATS = 0x0A, 0x0B, 0x14, 0x15, 0x16, 0x17, 0x18, 0x19
ONE_CHANNEL, LAYOUT = (QUANTITY, UNIT, FRAME_TYPE), (FRAME_TYPE, COUNT, TYPES)
CONTINUOUS, DONE = 0x2222, b"\x66\x66"  # table 4, 7.7.1
TYPE_CODES = {"B": 1, "b": 2, "H": 3, "h": 4, "f": 5}  # appendix D, by the letters of struct
SUPPLY = {VOLTAGE: ("supply_voltage", "V", 1, 36), CURRENT: ("supply_current", "A", 0.001, 3)}
ODD_FLOATS = (math.nan, math.inf, -math.inf, 3.4028234e38, -9999.0, 1e-38)
# Appendix B. The codes of the units count from 1.
QUANTITIES = {
    0x01: ("velocity", "km/s m/s cm/s mm/s µm/s nm/s"), 0x02: ("flow_direction", "°"),
    0x03: ("water_level", "m cm mm"), 0x04: ("discharge", "m³/h m³/min m³/s L/h L/min L/s"),
    0x05: ("depth", "km m cm mm µm nm"), 0x06: ("force", "kN N"), 0x07: ("pressure", "MPa kPa Pa"),
    0x08: ("frequency", "kHz Hz mHz"), 0x09: ("temperature", "°C"), 0x0A: ("wave_height", "m cm mm"),
    0x0C: ("wave_period", "h min s ms"), 0x12: ("conductivity", "S/cm mS/cm µS/cm"),
    0x13: ("salinity", "g/L mg/L g/mL mg/mL"), 0x19: ("displacement", "km m cm mm µm nm"),
    0x1A: ("acceleration", "m/s² cm/s² mm/s²"), 0x1F: ("mass", "t kg g mg"),
    0x23: ("sediment", "kg/m³ g/m³ g/cm³ kg/L g/L mg/L"), 0x24: ("turbidity", "JTU NTU"),
    0x29: ("voltage", "V mV"), 0x2B: ("resistance", "MΩ kΩ Ω"), 0x31: ("illuminance", "lx"),
}


def crc(data):
    """7.5 gives the polynomial. Its examples start at 0, and shift to the left."""
    register = 0
    for byte in data:
        register ^= byte
        for _ in range(8):
            register = (register << 1 ^ (0xE5 if register & 0x80 else 0)) & 0xFF
    return register


def frame(start, body):
    return bytes([start, *body, crc(body), 0xFF])


def shortest(number):
    """The fewest digits that give the same single-precision float, or None if it is no number."""
    if not math.isfinite(number):
        return None
    packed = struct.pack("<f", number)
    texts = (f"{struct.unpack('<f', packed)[0]:.{digits}g}" for digits in range(1, 10))
    return next(Decimal(text) for text in texts
                if abs(float(text)) < 3.40282356e38 and struct.pack("<f", float(text)) == packed)


@dataclass(frozen=True)
class Channel:
    type: str
    quantity: int
    unit: int

    @classmethod
    def random(cls, rng, types):
        quantity = rng.choice(list(QUANTITIES))
        return cls(rng.choice(types), quantity, rng.randint(1, len(QUANTITIES[quantity][1].split())))

    def sample(self, rng):
        """Its bytes, low first (5.5), its value, and whether that is odd."""
        if self.type != "f":
            size = struct.calcsize(self.type)
            ends = (bytes(size), b"\xff" * size, b"\xff\x7f"[-size:], b"\x00\x80"[-size:])
            data = rng.choice(ends) if rng.random() < 0.1 else rng.randbytes(size)
            return data, Decimal(struct.unpack("<" + self.type, data)[0]), False
        odd = rng.random() < 0.08
        number = (rng.choice((rng.choice(ODD_FLOATS), struct.unpack("<f", rng.randbytes(4))[0])) if odd
                  else round(rng.uniform(-1, 1) * 10 ** rng.randint(0, 4), rng.randint(0, 5)))
        return struct.pack("<f", number), shortest(number), odd


class Instrument:
    def __init__(self, rng, number, kind, types=None):
        self.rng, self.kind, self.packets = rng, kind, []
        self.identifier = number + 0x1000 * rng.randrange(14)
        types = types or {FLOAT: "f", INTEGER: "h"}.get(kind) or rng.choice((*TYPE_CODES, "BbHhf"))
        self.channels = [Channel.random(rng, types) for _ in range(rng.randint(1, 8) if kind in (SEVERAL, FAST) else 1)]
        self.repeats = rng.randint(1, 8) if kind == FAST else 1
        self.labelled = False
        self.reply_start = COMMAND
        self.now = datetime(2026, 1, 1) + timedelta(seconds=rng.randrange(365 * 86400))

    def send(self, up, data, values=()):
        self.now += timedelta(milliseconds=self.rng.randint(5, 200))
        self.packets.append(Packet(up, data, self.now, list(values)))

    def command(self, function, parameter=0):
        """Table 2."""
        self.send(False, frame(COMMAND, struct.pack("<BHH", function, self.identifier, parameter)))

    def reply(self, data, values=(), start=None):
        self.send(True, frame(start or self.reply_start, struct.pack("<H", self.identifier) + data), values)

    def ask(self, function, answer, parameter=0):
        self.command(function, parameter)
        self.reply(answer)

    def describe(self, functions):
        """7.6.6 to 7.6.12."""
        first, word = self.channels[0], struct.Struct("<H").pack
        answers = {
            QUANTITY: word(first.quantity), UNIT: word(first.unit), FRAME_TYPE: word(FRAME_TYPES[self.kind]),
            COUNT: word(len(self.channels)), REPEATS: bytes([self.repeats]),
            LABELS: b"".join(bytes([channel.quantity, channel.unit]) for channel in self.channels),
            TYPES: bytes(TYPE_CODES[channel.type] for channel in self.channels)}
        for function in functions:
            self.ask(function, answers[function])
        self.labelled |= QUANTITY in functions or LABELS in functions
        return self

    def start(self, answered=None):
        """Appendix C gives the command an answer, and example 2 has none."""
        self.command(START, CONTINUOUS)
        if self.rng.random() < 0.5 if answered is None else answered:
            self.reply(DONE)
        return self

    def sample(self, frames=None):
        """7.1 to 7.4. The samples of a 4E frame come one after the other, each with all channels (example 6)."""
        for _ in range(frames or self.rng.randint(1, 4)):
            data, values = b"", []
            for place, channel in list(enumerate(self.channels, start=1)) * self.repeats:
                packed, number, odd = channel.sample(self.rng)
                code, units = QUANTITIES[channel.quantity]
                data += packed
                values.append(Value(str(self.identifier), code if self.labelled else "value", number,
                                    units.split()[channel.unit - 1], channel=str(place), odd=odd))
            self.reply(data, values, self.kind)
        return self

    def supply(self, function, order, start=COMMAND):
        """The reply of 7.6.1 or 7.6.2. Its odd values are those of a failed measurement."""
        code, unit, lowest, highest = SUPPLY[function]
        odd = self.rng.random() < 0.08
        number = (self.rng.choice(ODD_FLOATS[:5] + (0.0,)) if odd
                  else round(self.rng.uniform(lowest, highest), self.rng.choice((1, 2, 3, 7))))
        value = Value(str(self.identifier), code, shortest(number), unit, odd=odd)
        self.reply(struct.pack(order + "f", number), [value], start)

    def query_supply(self, order, count, start=COMMAND):
        for function in self.rng.choices(list(SUPPLY), k=count):
            self.command(function)
            self.supply(function, order, start)
        return self

    def case(self):
        return Case(self.packets, self.rng.choice(("tcp", "udp", "serial")))


@form(weight=2)
def float_frames(rng, number):
    """7.1, after the queries of example 1."""
    return Instrument(rng, number, FLOAT).describe(ONE_CHANNEL).start().sample().case()


@form()
def integer_frames(rng, number):
    """7.2, in the seven bytes of table 6."""
    return Instrument(rng, number, INTEGER).describe(ONE_CHANNEL).start(answered=True).sample().case()


@form(flagged=0.03)
def integer_frames_at_once(rng, number):
    """The start gets no answer, so a first sample of 0000 or 6666 may be one (7.7), and be flagged."""
    return Instrument(rng, number, INTEGER).describe(ONE_CHANNEL).start(answered=False).sample().case()


@form(flagged=0.55)
def unsigned_integer_frames(rng, number):
    """18H says unsigned, and 7.2 signed. They differ for half of all values."""
    return Instrument(rng, number, INTEGER, "H").describe((*ONE_CHANNEL, TYPES)).start(answered=True).sample().case()


@form()
def single_values_undescribed(rng, number):
    """7.1 and 7.2 fix the type. Nothing gives the quantity or the unit, and the capture may lack the start too."""
    instrument = Instrument(rng, number, rng.choice((FLOAT, INTEGER)))
    return (instrument.start(answered=True) if rng.random() < 0.5 else instrument).sample().case()


@form(weight=2)
def several_channels(rng, number):
    """7.3, with the types of appendix D alike or mixed."""
    return Instrument(rng, number, SEVERAL).describe((FRAME_TYPE, COUNT, LABELS, TYPES)).start().sample().case()


@form(weight=2)
def fast_frames(rng, number):
    """7.4."""
    return Instrument(rng, number, FAST).describe((FRAME_TYPE, COUNT, LABELS, TYPES, REPEATS)).start().sample().case()


@form()
def channels_without_labels(rng, number):
    """7.3 and 7.4 with their layout, but without the reply to 17H."""
    kind = rng.choice((SEVERAL, FAST))
    return Instrument(rng, number, kind).describe(LAYOUT + (REPEATS,) * (kind == FAST)).start().sample().case()


@form(flagged=0.01, lost=0.01)
def fast_frames_without_repeats(rng, number):
    """Without the reply to 19H a frame may seem to end early, where FF and a fitting CRC follow a whole sample."""
    return Instrument(rng, number, FAST).describe((*LAYOUT, LABELS)).start().sample().case()


@form(flagged=0.85)
def channels_with_one_label(rng, number):
    """0AH and 0BH name one quantity, and the channels after the first may have others (example 3)."""
    return Instrument(rng, number, SEVERAL).describe((*LAYOUT, QUANTITY, UNIT)).start().sample().case()


@form(flagged=1.0, lost=1.0)
def channels_undescribed(rng, number):
    """Without the reply to 18H, neither the width nor the type of a value is known."""
    return Instrument(rng, number, rng.choice((SEVERAL, FAST))).start().sample().case()


@form()
def described_anew(rng, number):
    """An instrument is set to another quantity or unit, and is asked again."""
    instrument = Instrument(rng, number, FLOAT).describe(ONE_CHANNEL).start().sample()
    instrument.ask(STOP, DONE)
    instrument.channels = [Channel.random(rng, "f")]
    return instrument.describe(ONE_CHANNEL).start().sample().case()


@form()
def renumbered(rng, number):
    """Table 4, function 08H. The answer may come under either identifier. After the new one the host asks again."""
    instrument = Instrument(rng, number, FLOAT).describe(ONE_CHANNEL)
    old, new = instrument.identifier, instrument.identifier ^ 0x1000
    instrument.command(RENUMBER, new)
    instrument.identifier = rng.choice((old, new))
    instrument.reply(DONE)
    if instrument.identifier == new:
        instrument.describe(ONE_CHANNEL)
    instrument.identifier = new
    return instrument.start().sample().case()


@form()
def query_while_sampling(rng, number):
    """Samples come between a query and its reply."""
    instrument = Instrument(rng, number, rng.choice((FLOAT, INTEGER))).describe(ONE_CHANNEL).start(answered=True)
    instrument.sample().command(STATUS)
    instrument.sample(1).reply(b"\1\0")
    return instrument.sample().case()


def supply(rng, number, order, lone):
    instrument = Instrument(rng, number, FLOAT)
    if not lone:
        instrument.describe(ONE_CHANNEL if rng.random() < 0.5 else ()).start().sample(1).ask(STOP, DONE)
        instrument.ask(CAPACITY, struct.pack(order + "f", rng.choice((1.46, 8, 512, 30.5))))
    return instrument.query_supply(order, 1 if lone else 4).case()


@form(flagged=1.0)
def lone_reply_low_first(rng, number):
    """A float in the order of 5.5. The examples of 7.6 have the other, and any four bytes fit both."""
    return supply(rng, number, "<", lone=True)


@form(flagged=1.0)
def lone_reply_high_first(rng, number):
    """A float in the order of the examples of 7.6. Clause 5.5 has the other, and any four bytes fit both."""
    return supply(rng, number, ">", lone=True)


@form(flagged=0.8)
def later_replies_low_first(rng, number):
    """5.5, after samples and other replies. Those are low first in the examples too, so they prove nothing."""
    return supply(rng, number, "<", lone=False)


@form(flagged=0.8)
def later_replies_high_first(rng, number):
    """The examples of 7.6, after samples and other replies, which prove nothing. The sample is beyond doubt."""
    return supply(rng, number, ">", lone=False)


@form()
def replies_in_data_frames(rng, number):
    """7.6 calls its replies single floats and integers, which are the frames of 7.1 and 7.2. The instrument is idle."""
    instrument = Instrument(rng, number, FLOAT)
    instrument.reply_start = INTEGER
    instrument.ask(STOP, DONE)
    return instrument.describe(ONE_CHANNEL).query_supply("<", 2, FLOAT).start().sample().case()


@form(flagged=1.0, lost=0.35)
def capture_starts_with_a_query(rng, number):
    """The 1E frame after it is the reply of an idle instrument, or a sample of one that was started before.

    If the sample is taken for the reply, the true reply has no command to be read by.
    """
    instrument = Instrument(rng, number, FLOAT)
    if rng.random() < 0.5:
        return instrument.query_supply("<", 1, FLOAT).case()
    instrument.command(VOLTAGE)
    instrument.sample(1).supply(VOLTAGE, ">")
    return instrument.case()


@form(flagged=1.0)
def two_open_queries(rng, number):
    """A reply names no function, so one reply to two queries may answer either."""
    instrument = Instrument(rng, number, FLOAT)
    instrument.ask(STOP, DONE)
    for function in rng.sample(list(SUPPLY), 2):
        instrument.command(function)
    instrument.supply(rng.choice(list(SUPPLY)), "<", FLOAT)
    return instrument.case()


@form()
def damaged_sample(rng, number):
    """One bit is changed, which the CRC of 7.5 always shows. That frame holds no value."""
    instrument = Instrument(rng, number, FLOAT).describe(ONE_CHANNEL).start().sample(3)
    data = bytearray(instrument.packets[-1].data)
    data[rng.randint(3, 6)] ^= 1 << rng.randrange(8)
    instrument.packets[-1] = replace(instrument.packets[-1], data=bytes(data), values=[])
    return instrument.case()


@form()
def simplified(rng, number):
    """Table 12, whose AA and BB are letters or bytes. The binary command before it shows the protocol."""
    instrument, name = Instrument(rng, number, FLOAT), f"{number:04}"
    start, end = rng.choice(((b"AA", b"BB"), (b"\xaa", b"\xbb"), (b"AA", b"\xbb")))
    instrument.ask(STOP, DONE)
    instrument.send(False, b"SSG")
    for _ in range(3):
        digits = f"{rng.choice((0, 999999, rng.randrange(10 ** 6), rng.randrange(10 ** 4))):06}"
        text = f"{rng.choice('+-')}{digits[:3]}.{digits[3:]}"
        instrument.send(True, start + (name + text).encode() + end, [Value(name, "value", Decimal(text), channel="1")])
    return instrument.case()
