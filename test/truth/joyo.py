# SPDX-License-Identifier: GPL-2.0-or-later
"""Joyo's terminals. The text has one layout for each record, and no unit or scale, so no sound value is in doubt."""

import math
import struct
from datetime import datetime, timedelta
from decimal import Decimal

from truth.model import Case, Packet, Value, form

EPOCH = datetime(1970, 1, 1, 8)  # Unix time 0, on a clock of UTC+8
CONFIRM, LINK_TEST, SET, CONTROL = 0x00, 0x02, 0x03, 0x04  # table 4
QUERY, LIVE, STORED, REPORT = 0x0A, 0x0B, 0x0C, 0x0D
UP, PRM = 0x80, 0x40  # figure 4
FIR, FIN, CON = 0x40, 0x20, 0x10  # figure 6
LONGEST_UNIT = 1024 - 9  # L counts the control field, the address, AFN, SEQ and Fn too


def integer(rng, layout):
    """Gives the bytes, the value, and whether it is odd. All ones are in the range, but erased memory reads so too."""
    size, signed = struct.calcsize("<" + layout), layout.islower()
    highest = (1 << 8 * size - signed) - 1
    lowest = -highest - 1 if signed else 0
    usual = rng.randint(lowest, highest) >> rng.randrange(8 * size)
    value = rng.choice((lowest, highest)) if rng.random() < 0.1 else usual
    data = struct.pack("<" + layout, value)
    return data, Decimal(value), data == b"\xFF" * size


def real(value, odd=False):
    """A single float keeps any six digits. One that is not finite is no number."""
    return struct.pack("<f", float(value)), value if math.isfinite(value) else None, odd


def flow(rng):
    if rng.random() < 0.04:
        return real(Decimal(rng.choice(("NaN", "Infinity", "-Infinity"))))
    exponent = rng.randint(-30, 30) if rng.random() < 0.05 else rng.randint(-4, 0)
    return real(Decimal(rng.choice((1, 1, 1, -1)) * rng.randrange(10 ** rng.randint(1, 6))).scaleb(exponent))


def total_flow(rng):
    """A whole part, and a fraction that should lie in [0, 1)."""
    data, whole, odd = integer(rng, "I")
    chance, digits = rng.random(), rng.randint(1, 6)
    fraction = Decimal(rng.randrange(10 ** digits)).scaleb(-digits)
    if chance < 0.02:
        return data + real(Decimal("NaN"))[0], None, True
    if chance < 0.05:
        fraction, odd = Decimal(rng.choice(("-0.25", "1", "12.5"))), True
    return data + real(fraction)[0], whole + fraction, odd


def terminal_record(rng):
    """Table 43, after the time: code, channel and field. A state has no code."""
    return [("flow", "", flow(rng)), ("total_flow", "", total_flow(rng)),
            *(("analogue", str(channel), integer(rng, "H")) for channel in range(1, 5)),
            (None, "", (bytes([rng.randrange(16)]), None, False)),
            ("battery", "", integer(rng, "H")), ("signal", "", integer(rng, "B")),
            ("temperature", "", integer(rng, "h")), ("humidity", "", integer(rng, "H"))]


def meter_record(rng):
    """Table 44."""
    return [("forward", "", integer(rng, "I")), ("reverse", "", integer(rng, "I")),
            (None, "", (bytes([rng.randrange(3)]), None, False)),
            ("pressure", "", integer(rng, "H")), ("battery", "", integer(rng, "H")), ("signal", "", integer(rng, "B"))]


# A record, its size, its Fn when live (table 29), and its Fn when stored or reported (table 36).
RECORDS = ((terminal_record, 32, 5, 3), (meter_record, 18, 6, 4))


def unix(time):
    return struct.pack("<I", int((time - EPOCH).total_seconds()))


class Terminal:
    def __init__(self, rng, number):
        self.rng, self.packets = rng, []
        self.region, self.number = f"{rng.randint(11, 65)}{rng.randint(1, 20):02}", number + 3000 * rng.randrange(21)
        self.fields, self.record_size, self.live_fn, self.series_fn = rng.choice(RECORDS)
        self.now = datetime(2018, 1, 1) + timedelta(seconds=rng.randrange(12 * 365 * 86400))
        self.clock_error = timedelta(seconds=rng.randint(-90, 90))
        self.erased_share = 0.03
        # 3.3.3.3 has an answer repeat the centre's address, and comment T7 has it send 0. 3.3.2.2 defines PRM upward.
        self.centre = rng.randint(1, 127)
        self.centre_in_answers, self.centre_prm = rng.choice((0, self.centre)), rng.choice((0, PRM))

    def send(self, control, centre, afn, seq, fn, unit=b"", values=()):
        """3.1, table 3 and figure 5. The two low bits of L name the protocol."""
        address = bytes.fromhex(self.region)[::-1] + struct.pack("<HB", self.number, centre << 1)
        user_data = bytes([control]) + address + bytes([afn, seq, fn]) + unit
        head = struct.pack("<BHB", 0x68, len(user_data) << 2 | 3, 0x68)
        frame = head + user_data + bytes([sum(user_data) % 256, 0x16])
        self.packets.append(Packet(bool(control & UP), frame, self.now, list(values)))
        self.now += timedelta(seconds=1)

    def ask(self, afn, fn, unit=b""):
        self.send(self.centre_prm | 11, self.centre, afn, FIR | FIN, fn, unit)

    def answer(self, afn, fn, unit, values=(), seq=FIR | FIN):
        self.send(UP | 8, self.centre_in_answers, afn, seq, fn, unit, values)

    def confirm_downward(self):
        self.send(1, 0, CONFIRM, FIR | FIN, 1)

    def command(self, afn, fn, unit):
        self.send(self.centre_prm | 10, self.centre, afn, FIR | FIN | CON, fn, unit)
        self.send(UP | 1, self.centre_in_answers, CONFIRM, FIR | FIN, 1)

    def records(self, times):
        data, values = b"", []
        for time in times:
            erased = self.rng.random() < self.erased_share
            data += unix(time)
            for code, channel, (field, value, odd) in self.fields(self.rng):
                data += b"\xFF" * len(field) if erased else field
                if code:
                    values.append(Value(f"{self.region}-{self.number}", code, None if erased else value,
                                        observed=time, channel=channel, odd=odd))
        return data, values

    def past_times(self, count):
        step = timedelta(seconds=self.rng.choice((1, 60, 300, 900, 3600)))
        return [self.now + self.clock_error - step * age for age in reversed(range(count))]

    def frames_of(self, times):
        """4.3: each frame of a series has whole records, and can be read alone."""
        most = self.rng.choice((LONGEST_UNIT // self.record_size, self.rng.randint(2, 10)))
        for start in range(0, len(times), most):
            yield (FIR * (start == 0) | FIN * (start + most >= len(times)), *self.records(times[start:start + most]))

    def live(self):
        self.ask(LIVE, self.live_fn)
        self.answer(LIVE, self.live_fn, *self.records(self.past_times(1)))

    def stored(self, count):
        times = self.past_times(count)
        self.ask(STORED, self.series_fn, unix(times[0]) + bytes([count]))  # table 45
        for seq, data, values in self.frames_of(times):
            self.answer(STORED, self.series_fn, data, values, seq)

    def report(self, times):
        confirmed = self.rng.random() < 0.5
        for seq, data, values in self.frames_of(times):
            self.send(UP | PRM | 10, 0, REPORT, seq | CON * confirmed, self.series_fn, data, values)
            if confirmed:
                self.confirm_downward()

    def case(self):
        return Case(self.packets, self.rng.choice(("tcp", "tcp", "udp")))


@form(weight=2)
def live_record(rng, number):
    """6.7, F5 and F6."""
    terminal = Terminal(rng, number)
    terminal.live()
    return terminal.case()


@form()
def stored_records(rng, number):
    """6.8, in one frame or in a series."""
    terminal = Terminal(rng, number)
    terminal.stored(rng.choice((1, rng.randint(2, 12), rng.randint(13, 70))))
    return terminal.case()


@form(weight=2)
def reported_records(rng, number):
    """6.9. Nine terminal records are as long as sixteen meter records, so only Fn tells them apart."""
    terminal = Terminal(rng, number)
    terminal.report(terminal.past_times(rng.choice((1, 1, 288 // terminal.record_size, rng.randint(2, 24)))))
    return terminal.case()


@form()
def erased_records(rng, number):
    """Memory that was never written reads FF, which is no value."""
    terminal = Terminal(rng, number)
    terminal.erased_share = 0.6
    terminal.stored(rng.randint(1, 8))
    return terminal.case()


@form()
def wrong_clock(rng, number):
    """A record's time is the terminal's, from a clock that was never set to one past the sign bit of 2038."""
    terminal = Terminal(rng, number)
    terminal.report([EPOCH + timedelta(seconds=rng.choice((rng.randint(1, 86400), rng.randrange(1, 0xFFFFFFFF))))])
    return terminal.case()


@form()
def undated_log(rng, number):
    """A log without dates gives its frames the time 0, and here has only what the centre received."""
    terminal = Terminal(rng, number)
    terminal.live()
    terminal.stored(rng.randint(1, 6))
    terminal.packets = [Packet(True, packet.data, EPOCH, packet.values) for packet in terminal.packets if packet.up]
    return terminal.case()


@form()
def conversation(rng, number):
    """6.1 to 6.9. Settings, the version and the clock are no readings. F8, F9 and FA may be numbers or bytes."""
    terminal, fn_base = Terminal(rng, number), rng.choice((0, 0xF0))
    clock = bytes.fromhex(terminal.now.strftime("%M%H%d%m%y"))  # table 21
    intervals, limits = struct.pack("<2H", 60, rng.randint(1, 1440)), struct.pack("<2H", rng.randint(100, 9000), 99)
    terminal.send(UP | PRM | 9, 0, LINK_TEST, FIR | FIN | CON, rng.choice((1, 3)))
    terminal.confirm_downward()
    terminal.command(*rng.choice(((SET, fn_base + 8, rng.randbytes(8)), (SET, fn_base + 9, intervals),
                                  (SET, fn_base + 10, limits), (CONTROL, 1, clock))))
    afn, fn, unit = rng.choice(((QUERY, fn_base + 9, intervals), (QUERY, fn_base + 10, limits), (LIVE, 2, clock),
                                (LIVE, 1, b"JOYO" + bytes.fromhex(f"{number:08}") + b"V1.0.2170905")))
    terminal.ask(afn, fn)
    terminal.answer(afn, fn, unit)
    terminal.live()
    terminal.report(terminal.past_times(rng.randint(1, 4)))
    return terminal.case()
