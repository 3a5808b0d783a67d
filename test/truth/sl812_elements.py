# SPDX-License-Identifier: GPL-2.0-or-later
"""The elements of table E.1 of SL/T 812.1, and random samples of them."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Optional


@dataclass(frozen=True)
class Element:
    guide: int
    name: str
    unit: str
    digits: int
    decimals: int
    signed: bool

    @property
    def size(self):
        return (self.digits + 1) // 2

    @property
    def limit(self):
        return 10 ** (self.digits - self.decimals)


def numbered(name):
    return " ".join(f"{name}{number}" for number in range(1, 9))


# The first guide byte, the names that follow on from it, the unit and N(D,d). A minus marks what can be negative.
# DT is left out, as the text does not say how HH.mm is packed.
ROWS = (
    (0x01, "AC", "m²", 8, 2), (0x02, "-AI C", "°C", 3, 1), (0x06, "ED EJ", "mm", 5, 1), (0x08, "FL", "hPa", 5, 0),
    (0x09, "GH", "m", 5, 2), (0x0A, "GN", "", 3, 0), (0x0B, "GS", "", 1, 0), (0x0C, "GT", "", 3, 0),
    (0x0D, "-GTP", "°C", 3, 1), (0x0E, "H", "m", 6, 2), (0x0F, "HW", "m", 5, 2),
    (0x10, "M10 M20 M30 M40 M50 M60 M80 M100 MST", "%", 4, 1), (0x19, "NS", "", 2, 0),
    (0x1A, "P1 P2 P3 P6 P12 PD PJ PN01 PN05 PN10 PN30 PR", "mm", 5, 1), (0x26, "PT", "mm", 6, 1),
    (0x27, f"-Q {numbered('Q')} QA QZ", "m³/s", 9, 3), (0x32, "SW", "10⁴ t", 11, 3), (0x33, "UC", "", 4, 1),
    (0x34, "UE", "", 2, 0), (0x35, "US", "m/s", 4, 1), (0x36, "-VA -VJ", "m/s", 5, 3), (0x38, "VT", "V", 4, 2),
    (0x39, f"-Z -ZB -ZU {numbered('-Z')}", "m", 7, 3), (0x44, "SQ", "kg/m³", 9, 3), (0x46, "pH", "", 4, 2),
    (0x47, "DO", "mg/L", 4, 1), (0x48, "COND", "mS/cm", 5, 0), (0x49, "TURB", "degree", 3, 0),
    (0x4A, "CODMN", "mg/L", 4, 1), (0x4B, "-REDOX", "mV", 5, 1), (0x4C, "NH4N", "mg/L", 6, 2),
    (0x4D, "TP", "mg/L", 5, 3), (0x4E, "TN", "mg/L", 5, 2), (0x4F, "TOC", "mg/L", 4, 2), (0x50, "CU", "mg/L", 7, 4),
    (0x51, "ZN", "mg/L", 6, 4), (0x52, "SE AS THG CD PB", "mg/L", 7, 5), (0x57, "CHLA", "mg/L", 4, 2),
    (0x58, numbered("WP"), "kPa", 5, 2), (0x60, numbered("-SYL"), "m³", 11, 3),
    (0x68, numbered("SBL"), "m³/h", 10, 2), (0x70, "VTA VTB VTC", "V", 4, 1), (0x73, "VIA VIB VIC", "A", 4, 1),
)
ELEMENTS = [Element(guide, name.lstrip("-"), unit, digits, decimals, name.startswith("-"))
            for first, names, unit, digits, decimals in ROWS for guide, name in enumerate(names.split(), first)]
BY_NAME = {element.name: element for element in ELEMENTS}
BY_GUIDE = {element.guide: element for element in ELEMENTS}
USUAL = [BY_NAME[name] for name in "Z ZU ZB PJ PT P1 PD PN05 Q C AI VJ H".split()]
VOLTAGE = BY_NAME["VT"]

SL651_UNITS = {"COND": "µS/cm"}
SL651_STATES = {"GH": (444, 555, 888, 999), "H": (444,)}  # codes that stand in place of a measurement


@dataclass(frozen=True)
class Sample:
    number: Optional[Decimal]
    odd: bool = False
    filler: str = "F"  # the hex digits that are repeated in place of a number


def choose(rng, count):
    """Different elements, the usual ones more often, and never the voltage."""
    chosen = []
    while len(chosen) < count:
        element = rng.choice(USUAL if rng.random() < 0.5 else ELEMENTS)
        if element not in (*chosen, VOLTAGE):
            chosen.append(element)
    return chosen


def within_format(element, count, decimals):
    """The sample with these digits. A run of nines or a state's code may pass for no measurement."""
    number = Decimal(count).scaleb(-decimals)
    nines = "9999" in str(count) or abs(count) + 1 == element.limit * 10 ** decimals
    return Sample(number, nines or bool({count, number} & set(SL651_STATES.get(element.name, ()))))


def measured(rng, element, decimals=None, negative=0.15):
    """A number of any magnitude within the format."""
    decimals = element.decimals if decimals is None else decimals
    top = 10 ** rng.randint(1, element.digits - element.decimals + decimals)
    count = rng.choice((0, 1, top - 1, top // 10)) if rng.random() < 0.1 else rng.randrange(top)
    return within_format(element, -count if element.signed and rng.random() < negative else count, decimals)


def missing(rng):
    return Sample(None, filler=rng.choice("FFA"))


def ordinary(rng, element, **options):
    return missing(rng) if rng.random() < 0.04 else measured(rng, element, **options)


def faulty(rng, element, size):
    """What a broken sensor puts into that many bytes: all nines, too many whole digits, or no BCD."""
    top = 100 ** size
    counts = [top - 1, 10 ** element.digits - 1]
    if top > 10 ** element.digits:
        counts += [10 ** element.digits, rng.randrange(10 ** element.digits, top)]
    if rng.random() < 0.15:
        return Sample(None, filler=rng.choice(("1C", "0E", "B7")))
    return Sample(Decimal(rng.choice(counts)).scaleb(-element.decimals), odd=True)
