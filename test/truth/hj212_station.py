# SPDX-License-Identifier: GPL-2.0-or-later
"""A station of HJ 212, which makes data areas and packets. Clauses are those of the 2017 edition."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from truth.hj212_factors import SYSTEMS_2005, SYSTEMS_2017
from truth.model import Case, Packet, Value

REAL_TIME, MINUTE, HOUR, DAY = "2011", "2051", "2061", "2031"
COMMANDS = (REAL_TIME, MINUTE, HOUR, DAY)
PERIODS = {REAL_TIME: 1, MINUTE: 600, HOUR: 3600, DAY: 86400}  # in seconds
VERSIONS = {2005: 0, 2017: 4, 2025: 8}  # as bits of Flag, table 3
ANSWER, SPLIT = 1, 2
FLAGS = {2005: "P F C M T D S".split(), 2017: "F M S D C T B".split(), 2025: "D C M T Td St Stc Sth Sd B F Sr".split()}
ODD_NUMBERS = ("99999999999999.99", "-99999999999999.99", "-9999", "999999999", "0.000000001", "-0.00", "+12.50",
               "0007.10", "1.5E-3", "2e4", "4294967296", "9007199254740993", "123456789012345678901234.5")
NO_NUMBERS = ("", "", "NaN", "inf", "--", "-", "null", "1.2.3", "<0.01", "12.5mg", "0x1F", "1.1*2.2*3.3", "1 234")


def shifted(register):
    for _ in range(8):
        register = register >> 1 ^ (0xA001 if register & 1 else 0)
    return register


SHIFTED = [shifted(byte) for byte in range(256)]


def crc(data):
    """Appendix A. Unlike that of Modbus, it drops the register's low byte before each step."""
    register = 0xFFFF
    for byte in data:
        register = SHIFTED[register >> 8 ^ byte]
    return register


def modbus_crc(data, register=0xFFFF):
    for byte in data:
        register = register >> 8 ^ SHIFTED[register & 0xFF ^ byte]
    return register


def frame(segment, length=None, check=None, end=b"\r\n"):
    """Table 2."""
    return b"##" + (length or b"%04d" % len(segment)) + segment + (check or b"%04X" % crc(segment)) + end


def stamp(time):
    return f"{time:%Y%m%d%H%M%S}"


@dataclass
class Item:
    """What stands between two semicolons (6.3.3.1)."""
    pairs: list
    values: tuple = ()

    def __str__(self):
        return ",".join(self.pairs)


def area_of(items):
    return ";".join(map(str, items))


def values_of(items):
    return [value for item in items for value in item.values]


class Station:
    def __init__(self, rng, number, edition=None, systems=None):
        self.rng, self.packets = rng, []
        self.edition = edition or rng.choice((2005, 2017, 2017, 2025))
        systems = systems or (SYSTEMS_2005 if self.edition == 2005 else SYSTEMS_2017)
        self.system = rng.choice(list(systems))
        self.factors = [factor.installed(rng) for factor in systems[self.system]]
        self.name = (f"{rng.randrange(10 ** 7):07}{number:07}" if self.edition == 2005
                     else f"{rng.getrandbits(60):015X}{number:09X}")
        self.password = f"{rng.randrange(10 ** 6):06}"
        self.sends_flags = rng.random() < 0.75
        self.clock = datetime(2026, 1, 1) + timedelta(seconds=rng.randrange(3 * 365 * 86400))
        self.lag = timedelta(seconds=rng.randint(-60, 60) if rng.random() < 0.85 else rng.randint(-10 ** 8, 10 ** 8))

    def data_time(self, command):
        """Table 4: the moment of a real-time value, and the start of a period. Each call is a period later."""
        period = timedelta(seconds=PERIODS[command])
        self.clock += max(period, timedelta(seconds=30))
        return self.clock - (self.clock - datetime.min) % period - period

    def flag(self):
        if not self.sends_flags:
            return ""
        return "N" if self.rng.random() < 0.7 else self.rng.choice(FLAGS[self.edition])

    def statistics(self, command, factor):
        """Table 4. Only flue gas has corrected values. Only a source has totals, which some give for every factor."""
        names = ["Rtd"] if command == REAL_TIME else ["Min", "Avg", "Max"]
        if command != REAL_TIME and self.system in ("31", "32") and (factor.total_unit or self.rng.random() < 0.1):
            names.insert(0, "Cou")
        if self.system == "31" and factor.total_unit == "kg" and self.rng.random() < 0.5:
            names += ["Zs" + name for name in names]
        return names

    def item(self, factor, statistics, observed, flag="", oddness=0.06):
        """The pairs of a factor, without that of its flag."""
        pairs, values = [], []
        low, middle, high = sorted((factor.ordinary(self.rng) for _ in range(3)), key=Decimal)
        for statistic in statistics:
            odd = self.rng.random() < oddness
            ordinary = {"Min": low, "Max": high}.get(statistic[-3:], middle)
            text = self.rng.choice(ODD_NUMBERS + NO_NUMBERS) if odd else ordinary
            pairs.append(f"{factor.code}-{statistic}={text}")
            values.append(Value(self.name, factor.code, None if text in NO_NUMBERS else Decimal(text),
                                factor.total_unit if statistic.endswith("Cou") else factor.unit,
                                observed, factor.channel, statistic, flag, odd))
        return Item(pairs, values)

    def items(self, command, observed, count=None, oddness=0.06):
        items = []
        for factor in self.rng.sample(self.factors, min(len(self.factors), count or self.rng.randint(1, 4))):
            flag = self.flag()
            item = self.item(factor, self.statistics(command, factor), observed, flag, oddness)
            item.pairs += [f"{factor.code}-Flag={flag}"] if flag else []
            if command == REAL_TIME and self.edition > 2005 and self.rng.random() < 0.3:  # table C.14
                sampled = self.clock - timedelta(seconds=self.rng.randint(60, 7200))
                item.pairs = [f"{factor.code}-SampleTime={stamp(sampled)}", *item.pairs, f"{factor.code}-EFlag=A01"]
            items.append(item)
        return items

    def report(self, command=None, **options):
        """A command, and the items of its data area."""
        command = command or self.rng.choice(COMMANDS)
        observed = self.data_time(command)
        return command, [Item([f"DataTime={stamp(observed)}"]), *self.items(command, observed, **options)]

    def request_number(self):
        self.clock += timedelta(milliseconds=self.rng.randint(1, 900))
        return f"{stamp(self.clock)}{self.clock.microsecond // 1000:03}"

    def header(self, command, bits=0, **fields):
        """Table 3. An upload of 2005 has no Flag, and a QN only if it is split or wants an answer."""
        if self.edition == 2005:
            number = {"QN": self.request_number()} if bits else {}
            return {"ST": self.system, "CN": command, **number, "PW": self.password, "MN": self.name, **fields}
        return {"QN": self.request_number(), "ST": self.system, "CN": command, "PW": self.password, "MN": self.name,
                "Flag": VERSIONS[self.edition] | bits, **fields}

    @staticmethod
    def segment(header, area, encoding="utf-8"):
        return ("".join(f"{key}={value};" for key, value in header.items()) + f"CP=&&{area}&&").encode(encoding)

    def send(self, data, values=(), up=True):
        self.clock += timedelta(milliseconds=self.rng.randint(20, 400))
        self.packets.append(Packet(up, data, self.clock + self.lag, list(values)))

    def say(self, header, area="", values=(), up=True):
        self.send(frame(self.segment(header, area)), values, up)

    def upload(self, command, items, **fields):
        """6.5.2, with the centre's 9014 if the station asks for it."""
        bits = self.rng.choice((0, ANSWER))
        header = self.header(command, bits | (SPLIT if "PNO" in fields else 0), **fields)
        self.say(header, area_of(items), values_of(items))
        if bits and self.edition == 2005:
            self.say({"ST": 91, "CN": 9014}, f"QN={header['QN']};CN={command}", up=False)
        elif bits:
            self.say(self.header("9014", ST=91, QN=header["QN"]), up=False)

    def case(self, carrier=None):
        return Case(self.packets, carrier or self.rng.choice(("tcp", "tcp", "tcp", "udp", "serial")))
