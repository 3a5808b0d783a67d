# SPDX-License-Identifier: GPL-2.0-or-later
"""The numbers of SL/T 427 (7.3.22) and SZY206: each draws a value and gives its bytes, in BCD, low byte first."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Optional

SZY_FLOW_UNIT = "m³/s or m³/h"


@dataclass(frozen=True)
class Sample:
    """A value without its station and its time. A few share their bytes with the one before, and have none."""
    data: bytes
    code: str
    value: Optional[Decimal]
    unit: str
    odd: bool = False
    channel: str = ""
    statistic: str = ""


def bcd(digits):
    return bytes.fromhex(digits)[::-1]


def magnitude(rng, largest):
    """Every count of digits is as likely, and both ends of the range come often."""
    if rng.random() < 0.1:
        return rng.choice((0, largest))
    return min(largest, rng.randrange(10 ** rng.randint(1, len(str(largest)))))


@dataclass(frozen=True)
class Number:
    code: str
    unit: str
    size: int  # in bytes
    decimals: int
    largest: int  # of the range, without the point
    signs: tuple = ()  # the top half byte when positive, and when negative

    def sample(self, digits, value, odd=False):
        scaled = None if value is None else Decimal(value).scaleb(-self.decimals)
        return Sample(bcd(digits), self.code, scaled, self.unit, odd)

    def exactly(self, value):
        sign = self.signs[value < 0] if self.signs else ""
        return self.sample(sign + str(abs(value)).zfill(2 * self.size - len(sign)), value, abs(value) > self.largest)

    def absent(self, fill="A"):
        return self.sample(fill * 2 * self.size, None)

    def draw(self, rng, fill="A"):
        chance, room = rng.random(), 2 * self.size - bool(self.signs)
        if chance < 0.04:
            return self.absent(fill)
        if chance < 0.06:  # beyond the range, where the bytes have room for that
            return self.exactly(rng.choice((10 ** room - 1, rng.randrange(10 ** room))))
        sound = self.exactly(magnitude(rng, self.largest) * (-1 if self.signs and rng.random() < 0.2 else 1))
        digits = sound.data[::-1].hex()
        if chance < 0.07:  # a half byte that is no digit
            return self.sample(digits[:-1] + rng.choice("BCDE"), None)
        if chance < 0.08 and self.signs and self.code != "flow":  # an undefined sign, which a flow of 2012 cannot have
            return self.sample(rng.choice("BDE") + digits[1:], None)
        return sound


PLUS_MINUS = ("0", "F")

RAINFALL = Number("rainfall", "mm", 3, 1, 999999)  # table 33
PERIOD_RAINFALL = replace(RAINFALL, code="period_rainfall")  # table 54
LEVEL = Number("water_level", "m", 4, 3, 9999999, PLUS_MINUS)  # table 34
FLOWS = (Number("flow", "m³/s", 5, 3, 999999999, ("0", "C")),  # table 35
         Number("flow", "m³/h", 5, 3, 999999999, ("3", "F")))
VOLUME = Number("volume", "m³", 5, 0, 7999999999)  # table 36
VELOCITY = Number("velocity", "m/s", 3, 3, 99999, PLUS_MINUS)  # table 37
GATE = Number("gate_position", "m", 3, 2, 99999)  # table 38
POWER = Number("power", "kW", 3, 0, 999999)  # table 39
AIR_PRESSURE = Number("air_pressure", "hPa", 3, 0, 99999)  # table 40
WIND_SPEED = Number("wind_speed", "m/s", 3, 2, 99999)
AIR_TEMPERATURE = Number("air_temperature", "°C", 2, 1, 999, PLUS_MINUS)
WATER_TEMPERATURE = Number("water_temperature", "°C", 2, 1, 999)  # table 41
SOIL_MOISTURE = Number("soil_moisture", "", 2, 1, 999)  # table 42
SOIL_DEPTH = Number("soil_depth", "cm", 2, 0, 999)
EVAPORATION = Number("evaporation", "mm", 3, 1, 99999)  # table 43
PRESSURE = Number("water_pressure", "kPa", 4, 2, 99999999)  # table 44
VOLTAGE = Number("voltage", "V", 2, 2, 9999)  # table 46
ENERGY = Number("energy", "kWh", 4, 2, 99999999)  # table 47


def szy_flow(minus):
    """SZY206 sends no unit. The half byte of a negative flow is F in 2016, and any but 0 in 2012."""
    return Number("flow", SZY_FLOW_UNIT, 5, 3, 999999999, ("0", minus))


def wind(rng, order):
    """Table 40 prints the tens of the speed in the low half of their byte. The orders are `printed`, `usual`, and
    `either`, which keeps to the speeds that are written alike in both."""
    if rng.random() < 0.04:
        return [WIND_SPEED.absent(), Sample(b"", "wind_direction", None, "")]
    hundreds, tens, ones, *fraction = f"{magnitude(rng, WIND_SPEED.largest):05}"
    tens, fraction = ones if order == "either" else tens, "".join(fraction)
    middle = ones + tens if order == "printed" else tens + ones
    direction = 9 if rng.random() < 0.02 else rng.randint(0, 8)
    return [WIND_SPEED.sample(f"{direction}{hundreds}{middle}{fraction}", int(hundreds + tens + ones + fraction)),
            Sample(b"", "wind_direction", Decimal(direction), "", odd=direction > 8)]


def quality(code, digits, decimals, unit="mg/L", size=4):
    return Number(code, unit, size, decimals, 10 ** digits - 1)


# Table 18, from D0.
QUALITY_2021 = [quality(*row) for row in (
    ("water_temperature", 3, 1, "°C"), ("ph", 4, 2, ""), ("dissolved_oxygen", 4, 2), ("conductivity", 5, 0, "µS/cm"),
    ("turbidity", 4, 0, "NTU"), ("permanganate_index", 4, 2), ("ammonia_nitrogen", 6, 2), ("total_phosphorus", 5, 3),
    ("total_nitrogen", 5, 2), ("chlorophyll", 6, 3, "µg/L"), ("cod", 4, 1), ("bod5", 4, 1),
    ("copper", 5, 3), ("zinc", 5, 3), ("fluoride", 5, 3), ("selenium", 5, 3),
    ("arsenic", 5, 3), ("mercury", 6, 3, "µg/L"), ("cadmium", 2, 2), ("chromium_vi", 3, 2),
    ("lead", 2, 1), ("cyanide", 3, 3), ("volatile_phenols", 3, 2), ("petroleum", 4, 3),
    ("surfactants", 3, 2), ("sulphide", 4, 3), ("faecal_coliforms", 8, 0, "per L"), ("sulphate", 5, 2),
    ("chloride", 4, 1), ("nitrate", 3, 2), ("iron", 3, 2), ("manganese", 3, 2))]

# The decimals are those of public implementations. The counts of digits are not known, and are our own.
QUALITY_2012 = [quality(*row) for row in (
    ("water_temperature", 3, 1, "°C"), ("ph", 4, 2, ""), ("dissolved_oxygen", 3, 1), ("permanganate_index", 3, 1),
    ("conductivity", 5, 0, "µS/cm"), ("redox", 4, 1, "mV"), ("turbidity", 3, 0, "degrees"), ("cod", 4, 1),
    ("bod5", 4, 1), ("ammonia_nitrogen", 4, 2), ("total_nitrogen", 4, 2), ("copper", 5, 4),
    ("zinc", 5, 4), ("fluoride", 4, 2), ("selenium", 5, 5), ("arsenic", 5, 5),
    ("mercury_mg", 5, 5), ("cadmium", 5, 5), ("chromium_vi", 4, 3), ("lead", 5, 5),
    ("cyanide", 4, 3), ("volatile_phenols", 4, 3), ("phenol", 3, 2), ("sulphide", 4, 3),
    ("faecal_coliforms", 10, 0, "per L", 5), ("sulphate", 5, 2), ("chloride", 5, 2), ("nitrate_nitrogen", 4, 2),
    ("iron", 3, 2), ("manganese", 3, 2), ("petroleum", 3, 2), ("surfactants", 3, 2),
    ("hch", 6, 6), ("ddt", 6, 6), ("organochlorines", 6, 6))]

QUALITY_2016 = [*QUALITY_2012[:2], quality("dissolved_oxygen", 4, 2), quality("permanganate_index", 4, 2),
                *QUALITY_2012[4:], quality("total_phosphorus", 5, 3), quality("chlorophyll", 6, 3, "µg/L")]

QUALITY = {2012: QUALITY_2012, 2016: QUALITY_2016, 2021: QUALITY_2021}
