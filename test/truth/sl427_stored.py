# SPDX-License-Identifier: GPL-2.0-or-later
"""Stored series (B1H) of SL/T 427-2021 and SZY206.

A series that is in doubt may be shown with wider samples than were sent, and so with fewer values. One whose layout
the text does not give may have no rows at all.
"""

from dataclasses import replace
from datetime import timedelta

from truth import sl427_numbers as numbers
from truth.model import form
from truth.sl427_station import EDITIONS, STORED, SZY, Kind, Station, body_of

TABLE_21 = {Kind.RAIN: 0, Kind.LEVEL: 1, Kind.FLOW: 2, Kind.VELOCITY: 3, Kind.GATE: 4, Kind.POWER: 5, Kind.WEATHER: 6,
            Kind.TEMPERATURE: 8, Kind.SOIL: 10, Kind.EVAPORATION: 11, Kind.PRESSURE: 12, Kind.ENERGY: 13}
TABLE_21_WIND = 7
TABLE_24 = {Kind.WEATHER: 6, Kind.ENERGY: 7, Kind.VOLTAGE: 12, Kind.PRESSURE: 13}  # where it means something else
ALIKE = (Kind.RAIN, Kind.LEVEL, Kind.VELOCITY, Kind.GATE, Kind.POWER, Kind.TEMPERATURE, Kind.EVAPORATION, Kind.PRESSURE)
DEFAULT_MINUTES = 5


def series(station, kind, selector=None, type_code=None, record=None, minutes=DEFAULT_MINUTES, lacking=0,
           channel=None, oldest_hours=2000, doubtful=False):
    """7.3.23: a sample at the start hour, at the end hour, and at each step between, less those that are `lacking`
    at the end. Any of its values may be flagged if it is `doubtful`."""
    rng, type_code = station.rng, kind if type_code is None else type_code
    if selector is None:
        selector = TABLE_21_WIND if kind == Kind.ENERGY and station.edition in SZY else TABLE_21[kind]
    channel = rng.choice((0, 1, rng.randrange(16))) if channel is None else channel
    hours, fill = rng.choice((1, 1, 2, 3, 6)), rng.choice("AF")
    start = station.clock().replace(minute=0, second=0) - timedelta(hours=hours + rng.randint(0, oldest_hours))
    times = "".join(time.strftime("%H%d%m%y") for time in (start, start + timedelta(hours=hours)))
    data = head = bytes([selector << 4 | channel]) + bytes.fromhex(times)  # table 48
    values = []
    for step in range(hours * 60 // minutes + 1 - lacking):
        if kind == Kind.RAIN:
            samples = [replace(numbers.PERIOD_RAINFALL.draw(rng, fill), statistic=f"{minutes}min")]
        else:
            samples = record() if record else station.instrument(kind, STORED, fill)
        body = body_of(samples, channel=str(channel), **({"odd": True} if doubtful else {}))
        data += body.data
        values += station.values(body.samples, start + timedelta(minutes=step * minutes))
    if rng.random() < 0.7:
        station.send(False, type_code, STORED, head)
    station.send_up(type_code, STORED, data, values)
    return station


def one_number(rng, number):
    return lambda: [number.draw(rng, "F")]


def station_of(rng, number, editions):
    """As often known by an earlier report as not."""
    station = Station(rng, number, rng.choice(editions))
    return station.prove_edition() if rng.random() < 0.5 else station


@form(weight=2)
def every_five_minutes(rng, number):
    """7.3.23 with the selector of table 21, for the kinds that all editions have alike. A long series is split."""
    return series(station_of(rng, number, EDITIONS), rng.choice(ALIKE)).case(dated=rng.random() < 0.8)


@form()
def of_known_2021(rng, number):
    """The kinds that differ by edition. A sample of a flow meter is a flow and a volume."""
    station = Station(rng, number, 2021).prove_edition()
    return series(station, rng.choice((Kind.FLOW, Kind.ENERGY, Kind.SOIL))).case()


@form()
def of_known_szy(rng, number):
    """Air pressure, wind, and soil moisture without a depth."""
    station = Station(rng, number, rng.choice(SZY)).prove_edition()
    return series(station, rng.choice((Kind.WEATHER, Kind.ENERGY, Kind.SOIL))).case()


@form(flagged=1.0, lost=0.25)
def of_unknown_edition(rng, number):
    """The interval is not sent, so the count of samples need not tell their width."""
    station = Station(rng, number, rng.choice(EDITIONS))
    return series(station, rng.choice((Kind.FLOW, Kind.ENERGY, Kind.SOIL) if station.edition == 2021
                                      else (Kind.WEATHER, Kind.ENERGY, Kind.SOIL))).case()


@form(flagged=1.0)
def flows_szy(rng, number):
    """One value a sample, even from a station whose reports have pairs. Nothing shows that it is no volume."""
    station = station_of(rng, number, SZY)
    return series(station, Kind.FLOW, record=one_number(rng, station.flow), lacking=rng.randrange(2)).case()


@form(flagged=1.0)
def volumes_szy(rng, number):
    """Another firmware stores the volume in the same five bytes."""
    station = station_of(rng, number, SZY)
    return series(station, Kind.FLOW, record=one_number(rng, numbers.VOLUME), lacking=rng.randrange(2)).case()


@form()
def edition_outlasts_a_series(rng, number):
    """Single flows look like 2012, or like the pairs of 2021. The bound is for the frames around the series."""
    station = Station(rng, number, 2016)
    station.report(Kind.FLOW)
    series(station, Kind.FLOW, record=one_number(rng, station.flow), lacking=rng.randrange(2), doubtful=True)
    station.report(Kind.FLOW)
    station.answer(Kind.SOIL)
    return station.case(dated=rng.random() < 0.5)


@form()
def interval_that_was_set(rng, number):
    """7.2.16 sets the interval of one kind and number, with a threshold in the format of the kind."""
    station, channel = Station(rng, number, rng.choice(EDITIONS)), rng.randrange(16)
    kind, threshold = rng.choice(((Kind.RAIN, b"\x05"), (Kind.LEVEL, numbers.LEVEL.exactly(50).data),
                                  (Kind.PRESSURE, numbers.PRESSURE.exactly(1000).data)))
    minutes = rng.choice((2, 6, 10, 15, 30, 60))
    setting = bytes([TABLE_21[kind] << 4 | channel, minutes]) + threshold
    station.command(0x20, setting, reply=setting)
    station.now += timedelta(hours=8)  # so that every sample was stored after the setting
    return series(station, kind, minutes=minutes, channel=channel, oldest_hours=0).case()


@form(flagged=1.0)
def interval_that_was_not_seen(rng, number):
    """7.3.23 b allows any interval. Only the count shows it, and a short series of five minutes has that count too."""
    station = station_of(rng, number, EDITIONS)
    return series(station, rng.choice(ALIKE), minutes=rng.choice((2, 6, 10, 15, 30, 60))).case()


@form(flagged=1.0)
def ending_early(rng, number):
    """The station leaves out the end hour, or has no more samples.

    A count that spreads evenly over the period is, byte for byte, a sound series of another interval.
    It is drawn again.
    """
    while True:
        station, lacking = station_of(rng, number, EDITIONS), rng.choice((1, rng.randint(1, 11)))
        case = series(station, rng.choice(ALIKE), lacking=lacking).case()
        gaps = len(case.packets[-1].values) - 1
        if lacking == 1 or (gaps + lacking) * DEFAULT_MINUTES % gaps:
            return case


@form(flagged=1.0)
def selector_of_table_24(rng, number):
    """7.3.23 a cites table 24, and weather has its eight bytes. By table 21, the selector denies the type code."""
    kind = rng.choice(list(TABLE_24))
    return series(station_of(rng, number, [2021]), kind, selector=TABLE_24[kind]).case()


@form(flagged=1.0, lost=1.0)
def one_quantity_of_the_weather(rng, number):
    """Table 21 names air pressure, wind and air temperature apart, and 7.3.22 has no record for one of them alone."""
    selector, record = rng.choice(((6, one_number(rng, numbers.AIR_PRESSURE)),
                                   (TABLE_21_WIND, lambda: numbers.wind(rng, "either")),
                                   (8, one_number(rng, numbers.AIR_TEMPERATURE))))
    return series(station_of(rng, number, [2021]), Kind.WEATHER, selector=selector, record=record).case()


@form(flagged=1.0)
def selector_of_another_kind(rng, number):
    """7.3.23: the type code decides the kind. A selector that denies it puts the values in doubt."""
    kind, other = rng.sample(ALIKE, 2)
    return series(station_of(rng, number, EDITIONS), kind, selector=TABLE_21[other]).case()


@form(flagged=1.0, lost=1.0)
def type_code_of_another_kind(rng, number):
    """One firmware sends flows under the type code of levels. Only the selector fits the length."""
    station = station_of(rng, number, SZY)
    return series(station, Kind.FLOW, type_code=Kind.LEVEL, record=one_number(rng, station.flow)).case()
