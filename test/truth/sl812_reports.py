# SPDX-License-Identifier: GPL-2.0-or-later
"""What a station of SL/T 812.1 or SL 651 reports. Each function moves its clock on, and gives a body."""

from decimal import Decimal

from truth.sl812_bodies import ASCII, DAY, HOUR, MINUTE, RAIN, SLOT, is_flawless, slot_size
from truth.sl812_elements import VOLTAGE, Sample, choose, ordinary, within_format
from truth.sl812_frames import CLASSES

STEPS = (*[SLOT] * 6, MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE, 59 * MINUTE, HOUR, 6 * HOUR, 23 * HOUR, DAY)


def elements(rng, body, sample=ordinary, most=5):
    for element in choose(rng, rng.randint(1, most)):
        body.element(element, sample(rng, element))
    return body


def voltage(rng, body):
    return body.element(VOLTAGE, Sample(Decimal(rng.randint(330, 2800)).scaleb(-2)))


def condition(rng, body):
    """The status and the voltage, which mostly end a report (G.3.4)."""
    if rng.random() < 0.2:
        body.status(rng.getrandbits(12))
    return voltage(rng, body) if rng.random() < 0.8 else body


def instant(rng, station, sample=ordinary, function=None):
    """Tables G.10, G.12 and G.15. One in ten was stored, and is sent late."""
    station.wait()
    age = rng.randrange(3000) if rng.random() < 0.1 else 0
    body = station.body(function or rng.choice((0x30, 0x32, 0x32, 0x32, 0x33, 0x34, 0x37, 0x3A)))
    return condition(rng, elements(rng, body.time(station.minute - age * MINUTE), sample))


def collected(rng, station):
    """Several times (7.3.3.3.7 e) of several stations (7.3.3.3.4 b)."""
    station.wait()
    body = station.body(rng.choice((0x32, 0x33, 0x37)))
    for index in range(rng.randint(1, 3)):
        if index:
            body.station(station.new_address(), rng.choice(CLASSES))
        for age in reversed(range(rng.randint(1, 3))):
            elements(rng, body.time(station.minute - age * HOUR), most=3)
        condition(rng, body)
    return body


def slots(rng, guide, count=12, reached=None):
    """The counts of an array. Those not yet reached are all zero, or all F."""
    absent = 256 ** slot_size(guide) - 1
    top = rng.choice((1, 20, absent) if guide == RAIN else (500, 5000, absent))
    counts = [rng.choice((0, absent - 1, absent)) if rng.random() < 0.1 else rng.randrange(top) for _ in range(count)]
    return counts if reached is None else counts[:reached] + [rng.choice((0, absent))] * (count - reached)


def arrays(rng, body, first, reached=None):
    for guide in rng.choice(([RAIN], [0xF5], [RAIN, 0xF5], [RAIN, 0xF5, 0xF6], [rng.randint(0xF6, 0xFC)])):
        body.array(guide, slots(rng, guide, reached=reached), first)
    return body


def hourly(rng, station):
    """34H of SL 651: the time of the first slot and the arrays, then the time of the other values."""
    station.wait(rng.choice((0, 0, 0, 1, rng.randrange(0, 60, 5))))
    last = station.minute - station.minute.minute % 5 * MINUTE
    body = station.body(rng.choice((0x34, 0x34, 0x34, 0x32, 0x33, 0x37, 0x3A))).time(last - 11 * SLOT)
    arrays(rng, body, body.observed)
    return condition(rng, elements(rng, body.time(last), most=3))


def stored_hours(rng, station):
    """31H or 38H with one array over several hours. Its step is zero (table E.1, note g), or five minutes."""
    station.wait(0)
    hours, guide = rng.randint(1, 5), rng.choice((RAIN, RAIN, 0xF5, rng.randint(0xF5, 0xFC)))
    body = station.body(rng.choice((0x31, 0x38))).time(station.minute - (hours + rng.randrange(3)) * HOUR + SLOT)
    return body.step(rng.choice((0, 0, 1)) * SLOT).array(guide, slots(rng, guide, 12 * hours), body.observed)


def column(rng, element, count):
    """Samples of any size, or the slow drift of a real river."""
    if rng.random() < 0.5:
        negative = rng.choice((0, 0, 0.3))
        return [ordinary(rng, element, negative=negative) for _ in range(count)]
    top = 10 ** rng.randint(1, element.digits)
    start, rise = rng.randrange(top), rng.choice((0, 1, 7))
    return [within_format(element, (start + rise * index) % top, element.decimals) for index in range(count)]


def series(rng, station, width=1, steps=STEPS, fewest=1, alter=None, stated=None):
    """31H or 38H of SL 651: the time of the first sample, the step, the identifiers, and the samples by time.

    `alter` may change the samples of an element, and `stated` gives another observation time for the samples' times.
    """
    station.wait()
    count, step = max(fewest, rng.choice((12, 12, 24, rng.randint(1, 30)))), rng.choice(steps)
    times = [station.minute - age * step for age in reversed(range(count))]
    chosen = choose(rng, width)
    columns = [column(rng, element, count) for element in chosen]
    if alter:
        columns = [alter(element, samples) for element, samples in zip(chosen, columns)]
    body = station.body(rng.choice((0x31, 0x31, 0x38))).time(stated(times) if stated else times[0])
    return body.step(step).series(chosen, list(zip(*columns)), times)


def any_series(rng, station):
    return series(rng, station, rng.randint(1, 3) if station.coding is ASCII else 1)


def anything(rng, station):
    return rng.choice((instant, instant, instant, collected, hourly, any_series, stored_hours))(rng, station)


def distinct(report):
    """Draws again while a dialect's body happens to be a flawless body of the text."""
    def redraw(rng, station):
        while is_flawless((body := report(rng, station)).data[8:]):
            pass
        return body
    return redraw


def case(rng, station, report, send=None):
    """Up to three reports, since what a station has sent before may decide how the next is read."""
    for _ in range(rng.choice((1, 1, 2, 3))):
        (send or station.send)(report(rng, station))
    return station.case()
