# SPDX-License-Identifier: GPL-2.0-or-later
"""A station of SL/T 812.1 or SL 651: its address, its clock, and the frames that carry its bodies (7.3.4)."""

from datetime import datetime, timedelta

from truth.model import Case, Packet
from truth.sl812_bodies import ASCII, HEX, HOUR, Body

STX, ETX, EOT, ENQ, ACK, NAK, SYN, ETB, ESC = 0x02, 0x03, 0x04, 0x05, 0x06, 0x15, 0x16, 0x17, 0x1B  # table 20
CLASSES = "PHKZDTMGQIOSJFBC"  # table A.1
QUERIES = (0x37, 0x38, 0x3A, 0x44)
NO_TIME = datetime(1970, 1, 1, 8)  # zero, in the zone of the stations


def crc_table(width, polynomial, reflected):
    def entry(crc):
        for _ in range(8):
            if reflected:
                crc = crc >> 1 ^ polynomial * (crc & 1)
            else:
                crc = (crc << 1 ^ polynomial * (crc >> width - 1)) % 2 ** width
        return crc
    return [entry(byte if reflected else byte << width - 8) for byte in range(256)]


REFLECTED, FORWARD, EIGHT = crc_table(16, 0xA001, True), crc_table(16, 0x8005, False), crc_table(8, 0xE5, False)


def crc_modbus(data):
    """C.2, which SL 651 uses for its frames."""
    crc = 0xFFFF
    for byte in data:
        crc = crc >> 8 ^ REFLECTED[crc & 0xFF ^ byte]
    return crc


def crc_cms(data):
    """The forward CRC that C.3 means."""
    crc = 0xFFFF
    for byte in data:
        crc = crc << 8 & 0xFFFF ^ FORWARD[crc >> 8 ^ byte]
    return crc


def crc8(data):
    """7.3.4.3.9."""
    crc = 0
    for byte in data:
        crc = EIGHT[crc ^ byte]
    return crc


def pieces(data, size):
    return [data[at:at + size] for at in range(0, len(data), size)]


class Station:
    """Gathers the packets of a case. `sl651` says that it was built to SL 651, and not to SL/T 812.1."""

    def __init__(self, rng, number, coding=HEX, sl651=True):
        self.rng, self.number, self.coding, self.sl651 = rng, number, coding, sl651
        self.crc = crc_modbus if sl651 else crc_cms
        self.address, self.kind = self.new_address(), rng.choice(CLASSES if rng.random() < 0.3 else "PHK")
        self.centre, self.password = rng.randint(1, 255), rng.randbytes(2)
        self.serial = rng.choice((rng.randint(1, 300), rng.randint(1, 0xFFFF)))
        self.clock = datetime(2015, 1, 1) + timedelta(seconds=rng.randrange(15 * 365 * 86400))
        self.lag = timedelta(seconds=rng.uniform(-20, 60))
        self.packets = []
        fate = rng.random()
        if fate < 0.04:
            self.lag = None  # a log without times
        elif fate < 0.07:
            self.lag = rng.choice((-1, 1)) * timedelta(minutes=rng.choice((7, 45, 480, 1440, 500000)))
        elif fate < 0.09:
            # A clock that was never set.
            wrong = datetime(rng.choice((2000, 2059)), 3, 1) + timedelta(seconds=rng.randrange(200 * 86400))
            self.clock, self.lag = wrong, self.clock - wrong

    def new_address(self):
        """Rule 1 or rule 2 of 7.3.3.2.2. The last two bytes keep the stations of a capture apart."""
        if self.rng.random() < 0.8:
            return f"{self.rng.choice((0, 0, 0, 1, 2, 3, 4)):02}{self.rng.randrange(10000):04}{self.number:04}"
        return f"{self.rng.randint(110101, 659004)}{0xA000 + self.number:04X}"

    def wait(self, minute=None):
        """Moves on to the next report: at that minute, or else mostly on the hour."""
        if minute is None:
            minute = self.rng.choice((0, 0, 0, self.rng.randrange(0, 60, 5), self.rng.randrange(60)))
        self.clock = self.clock.replace(minute=minute, second=self.rng.randrange(60)) + HOUR
        self.serial = self.serial % 0xFFFF + 1

    @property
    def minute(self):
        return self.clock.replace(second=0)

    def body(self, function):
        return Body(self, function)

    def put(self, up, data, values=()):
        start = NO_TIME if self.lag is None else self.clock + self.lag
        self.packets.append(Packet(up, data, start + timedelta(milliseconds=40 * len(self.packets)), list(values)))

    def case(self, carrier=None, topic=""):
        return Case(self.packets, carrier or self.rng.choice(("tcp", "tcp", "tcp", "udp")), topic)

    def frame(self, up, function, data, end, part=None, length=None, centre_first=False):
        """Tables 18 and 19. `part` is the total and the index after SYN, which count in the length."""
        spell = (lambda raw: raw.hex().upper().encode()) if self.coding is ASCII else bytes
        if part:
            data = spell((part[0] << 12 | part[1]).to_bytes(3, "big")) + data
        addresses = [bytes([self.centre]), bytes.fromhex(self.address)][::1 if up or centre_first else -1]
        count = (0 if up else 0x8000) | (len(data) if length is None else length)
        header = b"".join(addresses) + self.password + bytes([function]) + count.to_bytes(2, "big")
        covered = ((b"\x01" if self.coding is ASCII else b"\x7e\x7e") + spell(header)
                   + bytes([SYN if part else STX]) + data + bytes([end]))
        return covered + spell(self.crc(covered).to_bytes(2, "big"))

    def acknowledge(self, function, end=EOT, **options):
        self.put(False, self.frame(False, function, self.coding.head(self.serial, self.clock), end, **options))

    def ask(self, function, data=b""):
        """The centre's own messages have the serial number 0 (7.3.3.3.1)."""
        self.put(False, self.frame(False, function, self.coding.head(0, self.clock) + data, ENQ))

    def send(self, body):
        """Format I in mode M1, M2 or M4 (6.3.2.4). Now and then the answer is lost, and the report is sent again."""
        if body.function in (0x37, 0x44):
            self.ask(body.function)
        answered = self.rng.random() < 0.3
        for _ in range(2 if self.rng.random() < 0.03 else 1):
            self.put(True, self.frame(True, body.function, body.data, ETX), body.values)
        if answered:
            self.acknowledge(body.function, self.rng.choice((EOT, ESC)))

    def send_parts(self, body, parts, order=None):
        """Mode M3 (7.3.4.2.8). The values come with the last packet of `order`, which must complete the body."""
        order = order or range(len(parts))
        for turn, index in enumerate(order, start=1):
            end = ETX if index == len(parts) - 1 else ETB
            self.put(True, self.frame(True, body.function, parts[index], end, (len(parts), index + 1)),
                     body.values if turn == len(order) else ())
        self.acknowledge(body.function, part=(len(parts), len(parts)))

    def frame_ii(self, up, function, data, mode, left=None):
        """Tables 22 and 23. `left` is DIVS. L takes a second byte only where one cannot hold it."""
        control = bytes([up << 7 | bool(left) << 6 | 0x30 | mode, *([left] if left else [])])
        user = control + bytes.fromhex(self.address) + bytes([function]) + data + self.password + b"\x05"
        length = len(user).to_bytes(1 + (len(user) > 255), "little")
        return b"\x68" + length + b"\x68" + user + bytes([crc8(user), 0x16])

    def send_ii(self, body, size=None):
        """Format II: one frame, or parts of that size in mode M3 or M5."""
        asked, parts = body.function in QUERIES, pieces(body.data, size or len(body.data))
        if body.function == 0x37:
            self.put(False, self.frame_ii(False, body.function, self.coding.head(0, self.clock), 4))
        if len(parts) > 1:
            for left, part in zip(range(len(parts), 0, -1), parts):
                self.put(True, self.frame_ii(True, body.function, part, 5 if asked else 3, left),
                         body.values if left == 1 else ())
            return
        mode = 4 if asked else self.rng.choice((1, 2))
        self.put(True, self.frame_ii(True, body.function, body.data, mode), body.values)
        if mode == 2:
            self.put(False, self.frame_ii(False, body.function, self.coding.head(self.serial, self.clock), mode))

    def publish(self, body):
        """A bare body, under the topic of 7.4.1.2 a."""
        self.put(True, body.data, body.values)
        function = self.rng.choice(("{:02X}", "{:02X}H", "0x{:02X}")).format(body.function)
        centre = self.rng.choice(("{:02X}", "{:03}")).format(self.centre)
        return self.case(self.rng.choice(("mqtt", "coap")), f"{centre}/{self.address}/{function}")
