# SPDX-License-Identifier: GPL-2.0-or-later
"""SDI-12 1.4, which SL/T 812.1 prescribes in 7.2.3 and sums up in appendix D."""

import string
import struct
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from truth.ches import shortest
from truth.model import Case, Packet, Value, form

# All serial lines of a capture count as one bus. So the sensors that are described, and those whose measurement the
# capture lacks, have addresses that no other case uses (7.2.3.4).
DESCRIBED, UNKNOWN = "wx", "yz"
ADDRESSES = string.digits * 5 + string.ascii_uppercase + string.ascii_lowercase[:-4]
# The command -> the digits of its count, the most values that are sent here, and the characters of values in a page.
MEASUREMENTS = {"M": (1, 9, 35), "C": (2, 30, 75), "HA": (3, 120, 75)}
ODD = {"+9999999": True, "-9999999": True, "-9999": True, "+.0000001": True, "+123456789.5": True, "-0": True,
       "+NAN": False, "-INF": False, "+1.2.3": False}  # -> whether it is a number
BINARY_TYPES = "bBhHiIqQf"  # from code 1, by the letters of struct


def crc(data):
    register = 0
    for byte in data:
        register ^= byte
        for _ in range(8):
            register = register >> 1 ^ (0xA001 if register & 1 else 0)
    return register


def crc_text(text):
    """Six bits to a character, with bit 6 set."""
    check = crc(text.encode())
    return "".join(chr(0x40 | check >> shift & 0x3F) for shift in (12, 6, 0))


class Sensor:
    def __init__(self, rng, addresses=ADDRESSES, parity=False, breaks=False):
        self.rng, self.packets, self.address = rng, [], rng.choice(addresses)
        self.parity, self.breaks = parity, breaks
        self.now = datetime(2026, 1, 1) + timedelta(seconds=rng.randrange(365 * 86400))

    def send(self, up, data, values=()):
        if self.parity:  # table 11, as an adapter set to eight bits shows it
            data = bytes(byte | bin(byte).count("1") % 2 << 7 for byte in data)
        self.now += timedelta(milliseconds=self.rng.randint(20, 90))
        self.packets.append(Packet(up, data, self.now, list(values)))

    def command(self, text):
        self.send(False, b"\0" * self.breaks + f"{self.address}{text}!".encode())

    def reply(self, text, values=(), checked=False):
        text = self.address + text
        self.send(True, (text + (crc_text(text) if checked else "") + "\r\n").encode(), values)

    def number(self):
        """A sign, and up to seven digits with or without a point."""
        if self.rng.random() < 0.04:
            return self.rng.choice(list(ODD))
        digits = "".join(self.rng.choices(string.digits, k=self.rng.randint(1, 7)))
        point = self.rng.randint(1, len(digits))
        return self.rng.choice("++-") + (digits[:point] + "." + digits[point:]).rstrip(".")

    def pages(self, count, room):
        pages = [[]]
        for text in (self.number() for _ in range(count)):
            if len("".join(pages[-1]) + text) > room:
                pages.append([])
            pages[-1].append(text)
        return pages

    def page(self, command, texts, code, first=1, checked=False, units=None):
        self.command(command)
        self.reply("".join(texts), [
            Value(self.address, code, Decimal(text) if ODD.get(text, True) else None, units[place - 1] if units else "",
                  channel=str(place), odd=text in ODD) for place, text in enumerate(texts, start=first)], checked)

    def start(self, kind, checked=False, count=None, suffix=None):
        """Table D.1. Gives the code of the measurement, and its pages."""
        width, most, room = MEASUREMENTS[kind]
        count, wait = count or self.rng.randint(1, most), self.rng.choice((0, 1, 5, 120))
        suffix = self.rng.choice(("", self.rng.choice("123456789"))) * (kind != "HA") if suffix is None else suffix
        self.command(kind + "C" * (checked and kind != "HA") + suffix)
        self.reply(f"{wait:03}{count:0{width}}")
        self.now += timedelta(seconds=wait * (0.8 if kind == "M" else 1))
        if kind == "M" and wait:
            self.reply("")  # the service request
        return kind + suffix, self.pages(count, room)

    def collect(self, code, pages, checked=False, tries=1, units=None):
        for index, texts in enumerate(pages):
            for _ in range(self.rng.randint(1, tries)):
                self.page(f"D{index}", texts, code, 1 + sum(map(len, pages[:index])), checked, units)

    def measure(self, kinds, checked, tries=1):
        for _ in range(self.rng.randint(1, 2)):
            self.collect(*self.start(self.rng.choice(kinds), checked), checked, tries)
        return self

    def case(self):
        return Case(self.packets, self.rng.choice(("serial", "tap")))


@form(weight=2)
def measurement(rng, number):
    """Table D.1: M and C, with or without a number, and their pages."""
    return Sensor(rng).measure("MC", checked=False).case()


@form(weight=2)
def measurement_with_crc(rng, number):
    """Table D.1: MC and CC."""
    return Sensor(rng).measure("MC", checked=True).case()


@form()
def high_volume(rng, number):
    """HA of SDI-12 1.4: pages beyond D9, always with a CRC."""
    return Sensor(rng).measure(["HA"], checked=True).case()


@form()
def continuous(rng, number):
    """Table D.1: R and RC."""
    sensor = Sensor(rng)
    for _ in range(2):
        digit, checked = rng.randrange(10), rng.random() < 0.5
        sensor.page(f"R{'C' * checked}{digit}", sensor.pages(rng.randint(1, 9), 75)[0], f"R{digit}", checked=checked)
    return sensor.case()


@form()
def parity_and_breaks(rng, number):
    """An adapter shows the parity as the top bit, or the break of 6.2.4.1 as 00."""
    parity, breaks = rng.choice(((True, False), (False, True), (True, True)))
    return Sensor(rng, parity=parity, breaks=breaks).measure("MC", checked=rng.random() < 0.5).case()


@form()
def page_asked_again(rng, number):
    """A sensor keeps its data until the next measurement, and the values keep their places."""
    return Sensor(rng).measure("MC", checked=rng.random() < 0.5, tries=2).case()


@form()
def concurrent_sensors(rng, number):
    """Table D.1: C lets several sensors measure at once."""
    sensor, started = Sensor(rng), {}
    for sensor.address in rng.sample(string.digits, 3):
        checked = rng.random() < 0.5
        started[sensor.address] = (*sensor.start("C", checked, rng.randint(1, 12)), checked)
    for sensor.address in rng.sample(list(started), 3):
        sensor.collect(*started[sensor.address])
    return sensor.case()


@form()
def unknown_measurement(rng, number):
    """The capture starts at a page, so the values are named by that page."""
    sensor, page = Sensor(rng, UNKNOWN), f"D{rng.randrange(3)}"
    sensor.page(page, sensor.pages(4, 35)[0], page, checked=rng.random() < 0.5)
    return sensor.case()


@form()
def spoiled_page(rng, number):
    """A digit changes and the CRC shows it. The terminal asks again, or goes on to a page whose places are unknown."""
    sensor = Sensor(rng)
    code, pages = sensor.start("C", True, 30)
    sensor.page("D0", pages[0], code, checked=True)
    data = bytearray(sensor.packets[-1].data)
    data[rng.choice([place for place in range(1, len(data) - 5) if data[place] in b"01234567"])] ^= 1
    sensor.packets[-1] = replace(sensor.packets[-1], data=bytes(data), values=[])
    if rng.random() < 0.5:
        sensor.collect(code, pages, checked=True)
    else:
        sensor.page("D1", pages[1], "D1", checked=True)
    return sensor.case()


@form()
def numbers_that_are_no_readings(rng, number):
    """After a measurement: a verification and its page, the identification, and a maker's command (D.3)."""
    sensor = Sensor(rng).measure("M", checked=False)
    for command, reply in rng.choice(([("V", "0002"), ("D0", "+1+0")], [("I", "14MAKER   LEVEL 100-42")],
                                      [("XOFFSET", sensor.number())])):
        sensor.command(command)
        sensor.reply(reply)
    return sensor.case()


@form()
def makers_measurement(rng, number):
    """D.3: a maker's command starts a measurement, so the page after it is not of the M before."""
    sensor = Sensor(rng).measure("M", checked=False)
    sensor.command("XBURST")
    sensor.reply("0002")
    sensor.page("D0", sensor.pages(2, 35)[0], "D0")
    return sensor.case()


@form()
def described(rng, number):
    """The metadata commands of SDI-12 1.4 give each value its unit."""
    sensor, checked = Sensor(rng, DESCRIBED), rng.random() < 0.5
    labels = rng.sample((("HG", "m"), ("TW", "C"), ("VB", "V"), ("PC", "mm"), ("US", "m/s")), rng.randint(1, 4))
    for place, (name, unit) in enumerate(labels, start=1):
        sensor.command(f"IM{'C' * checked}_{place:03}")
        sensor.reply(f",{name},{unit};", checked=checked)
    sensor.collect(*sensor.start("M", checked, len(labels), ""), checked, units=[unit for _, unit in labels])
    return sensor.case()


@form(lost=1.0)
def binary_packets(rng, number):
    """HB of SDI-12 1.4: address, size, type, values and CRC, low byte first. The manual lists them as unread."""
    sensor, kind, count = Sensor(rng), rng.choice(BINARY_TYPES), rng.randint(1, 6)
    data = (struct.pack(f"<{count}f", *(round(rng.uniform(-99, 99), 2) for _ in range(count))) if kind == "f"
            else rng.randbytes(count * struct.calcsize("<" + kind)))
    values = [Value(sensor.address, "HB", shortest(one) if kind == "f" else Decimal(one), channel=str(place))
              for place, one in enumerate(struct.unpack(f"<{count}{kind}", data), start=1)]
    packet = sensor.address.encode() + struct.pack("<HB", len(data), BINARY_TYPES.index(kind) + 1) + data
    sensor.command("HB")
    sensor.reply(f"000{count:03}")
    sensor.command("DB0")
    sensor.send(True, packet + struct.pack("<H", crc(packet)), values)
    return sensor.case()


@form(flagged=1.0, lost=1.0)
def makers_text(rng, number):
    """METER answers R3 with a tab, numbers between spaces, and check characters that no standard gives."""
    sensor = Sensor(rng)
    texts = [f"{rng.uniform(1800, 3200):.1f}", f"{rng.uniform(-20, 40):.1f}", str(rng.randrange(2000))]
    sensor.command("R3")
    sensor.reply("\t" + " ".join(texts) + "\rg" + "".join(rng.choices(string.ascii_uppercase, k=2)),
                 [Value(sensor.address, "R3", Decimal(text), channel=str(place))
                  for place, text in enumerate(texts, start=1)])
    return sensor.case()
