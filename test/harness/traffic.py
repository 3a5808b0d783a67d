# SPDX-License-Identifier: GPL-2.0-or-later
"""Makes the everyday traffic of many stations. Each maker gives a report, and its answer or None."""

import struct
from datetime import datetime, timedelta, timezone

from harness import PCAPS
from harness.seals import seal

PICTURE = (PCAPS / "gauge.jpg").read_bytes()
ZONE = timezone(timedelta(hours=8))
MIDNIGHT = datetime(2024, 5, 20, tzinfo=ZONE)


def frame(name, *parts, up=True):
    """Parts are bytes, hex digits, or placeholders in angle brackets."""
    return seal(name, [part if isinstance(part, bytes) else part[1:-1] if part[0] == "<" else bytes.fromhex(part)
                       for part in parts], up)[0]


def address(station):
    return f"00{31500000 + station:08d}"


def sl812_frame(station, function, body, up=True, start="02", end=None, check="<crc>", centre_first=False):
    ends = ("1A", address(station))[::1 if up or centre_first else -1]
    return frame("sl812", "7E7E", *ends, "A3C1", function, "<len>", start, body, end or ("03" if up else "04"), check,
                 up=up)


def sl812_head(station, serial, time):
    return f"{serial:04X}{time:%y%m%d%H%M%S} F1F1 {address(station)} 48 F0F0 {time:%y%m%d%H%M}"


def sl812(station, serial, time, check="<crc>"):
    values = f"2019 000015 2619 001235 3923 {10000 + serial % 5000:08d} 3812 1250"
    return (sl812_frame(station, "32", sl812_head(station, serial, time) + values, check=check),
            sl812_frame(station, "32", f"{serial:04X}{time:%y%m%d%H%M%S}", up=False))


def sl812_picture(station, serial, time, picture):
    """Its three parts."""
    body = bytes.fromhex(sl812_head(station, serial, time) + "F3F3") + picture
    return [sl812_frame(station, "36", bytes([0, 0x30, index + 1]) + body[130 * index:130 * index + 130], start="16",
                        end="03" if index == 2 else "17") for index in range(3)]


def sl427(station, serial, time, millimetres=None):
    head = bytes.fromhex("420583") + (station + 1).to_bytes(2, "little")
    level = bytes.fromhex(f"{10000 + serial % 5000 if millimetres is None else millimetres:08d}")[::-1]
    stamp = f"{time:%S%M%H%d%m%y}00"
    return (frame("sl427", "68", "<len>", "68 B2", head, "C0", level, "00000000", stamp, "<crc>", "16"),
            frame("sl427", "68", "<len>", "68 30", head, "C0 01", stamp, "<crc>", "16"))


def hj212_name(station):
    return f"3301060000000000000{station:05d}"


def hj212_packet(name, time, command, area, flag=4, check="<crc>"):
    """The name and the area may be bytes, to hold what no text does."""
    system = 91 if command > 9000 else 32
    parts = [f"QN={time:%Y%m%d%H%M%S}001;ST={system};CN={command};PW=123456;MN=", name,
             f";Flag={flag};CP=&&", area, "&&"]
    text = b"".join(part if isinstance(part, bytes) else part.encode() for part in parts)
    return frame("hj212", b"##", "<len>", text, check, b"\r\n")


def hj212(station, serial, time):
    values = (f"DataTime={time:%Y%m%d%H%M%S};w00000-Rtd=17.63,w00000-Flag=N;w01001-Rtd=7.1{serial % 10},w01001-Flag=N;"
              f"w01018-Rtd={serial % 90}.5,w01018-Flag=N;w21003-Rtd=1.20{serial % 10},w21003-Flag=N")
    return hj212_packet(hj212_name(station), time, 2011, values, 5), hj212_packet(hj212_name(station), time, 9014, "")


def joyo(station, serial, time):
    head = bytes.fromhex("0532") + struct.pack("<HB", station + 1, 0)
    record = struct.pack("<IIIBHHB", int(time.timestamp()), 54321 + serial, 7, 0, 411, 366, 24)
    return (frame("joyo", "68", "<len>", "68 CA", head, "0D 70 04", record, "<sum>", "16"),
            frame("joyo", "68", "<len>", "68 01", head, "00 60 01", "<sum>", "16"))


def ches(station, serial, time):
    return frame("ches", "1E", struct.pack("<Hf", station + 1, 1 + serial % 100 / 64), "<crc>", "FF"), None


def modbus_tcp(station, serial, time):
    """Wireshark's own, as a peer. The answer goes first."""
    return (struct.pack(">HHHBBB4H", 100 + serial, 0, 11, 1, 3, 8, serial, 1235, 15, 1250),
            struct.pack(">HHHBBHH", 101 + serial, 0, 6, 1, 3, 0, 4))
