# SPDX-License-Identifier: GPL-2.0-or-later
"""SL/T 427-2021 and SZY206: several messages of one station, where the earlier ones settle the later."""

from datetime import timedelta

from truth import sl427_numbers as numbers
from truth.model import form
from truth.sl427_station import (COMPOSITE_BITS, EDITIONS, INPUT_VOLTAGE, LIVE, MEASURED, PLAIN_IN_REPORTS, REPORT, SZY,
                                 TIED_IN_REPLIES, TIED_IN_REPORTS, Kind, Station, some)


def converse(station, dated=True):
    for _ in range(station.rng.randint(2, 5)):
        turn = station.rng.randrange(6)
        if turn < 3:
            station.report(station.rng.choice(MEASURED + list(TIED_IN_REPORTS)))
            station.acknowledge()
        elif turn < 5:
            kinds = [kind for kind in MEASURED + list(TIED_IN_REPLIES) if (kind, station.edition) != (Kind.FLOW, 2012)]
            station.answer(station.rng.choice(kinds))
        else:
            station.link_test()
        station.wait()
    return station.case(dated)


@form()
def conversation_2021(rng, number):
    """After a report that fits one edition alone, nothing is in doubt, with or without capture times."""
    return converse(Station(rng, number, 2021).prove_edition(), dated=rng.random() < 0.7)


@form()
def conversation_2016(rng, number):
    """As conversation_2021. Only 2016 has the bits 35 and 36 of water quality."""
    return converse(Station(rng, number, 2016).prove_edition(), dated=rng.random() < 0.7)


@form()
def conversation_2012(rng, number):
    """As conversation_2021. Only 2012 has a flow without a volume."""
    return converse(Station(rng, number, 2012).prove_edition(), dated=rng.random() < 0.7)


@form()
def conversation_szy(rng, number):
    """A level shows SZY206, but not its year. That settles all but oxygen and permanganate, which are not sent."""
    station = Station(rng, number, rng.choice(SZY))
    station.report(Kind.LEVEL)
    return converse(station, dated=rng.random() < 0.7)


@form()
def even_flow_meters_2012(rng, number):
    """A station that is known to be of 2012 gets a further meter."""
    station = Station(rng, number, 2012).prove_edition()
    station.report(Kind.FLOW, station.measure(Kind.FLOW, count=rng.choice((2, 4))))
    return station.case()


@form(flagged=0.72)
def live_volume_2012(rng, number):
    """One implementation reads the item of B0H as a volume. Those are 2.5 of the 3.5 values, and may be in doubt."""
    station = Station(rng, number, 2012).prove_edition()
    station.answer(Kind.FLOW)
    return station.case()


@form()
def composite_of_known_station(rng, number):
    """7.3.22 m, with every kind whose layout the edition settles."""
    station = Station(rng, number, rng.choice((2016, 2021))).prove_edition()
    kinds = [kind for kind in COMPOSITE_BITS if (kind, station.edition) != (Kind.WEATHER, 2016)]
    station.answer(Kind.COMPOSITE, station.composite(some(rng, kinds), LIVE))
    return station.case()


@form()
def late_reports(rng, number):
    """7.3.24 b: reports that were not acknowledged come again with their old Tp, and the edition stays."""
    station = Station(rng, number, rng.choice(EDITIONS)).prove_edition()
    oldest = 60 * 1440 if station.edition == 2021 else 1440
    for minutes in sorted(rng.sample(range(10, oldest), 2), reverse=True):
        station.report(rng.choice(TIED_IN_REPORTS), age=timedelta(minutes=minutes))
    station.answer(Kind.SOIL)
    return station.case()


@form()
def centre_of_another_edition(rng, number):
    """Some centres acknowledge 2021 without Tp. What the centre sends proves nothing of the station."""
    station = Station(rng, number, rng.choice(EDITIONS)).prove_edition()
    station.acknowledge(edition=2016 if station.edition == 2021 else 2021)
    station.answer(Kind.SOIL)
    station.report(rng.choice(TIED_IN_REPORTS))
    return station.case(dated=rng.random() < 0.5)


@form()
def resent_report(rng, number):
    """6.3.3.2.4: FCB counts down with each try."""
    station = Station(rng, number, rng.choice(EDITIONS))
    kind = rng.choice(PLAIN_IN_REPORTS)
    body, observed = station.measure(kind), station.clock()
    data = (body + station.alarms() + station.state()).data + station.tp(observed)
    for tries_left in (3, 2, 1):
        station.send(True, kind, REPORT, data, station.values(body.samples, observed), tries_left)
    return station.case()


@form()
def makers_functions(rng, number):
    """Makers of SZY206 use free codes, some of which 2021 has since taken. Their data is no reading of ours."""
    station = Station(rng, number, rng.choice(SZY)).prove_edition()
    data = numbers.bcd(f"{rng.randrange(10000):04}") + rng.choice((b"", station.tp(station.clock())))
    station.send(True, rng.choice(list(Kind)), rng.choice((0x66, INPUT_VOLTAGE, 0x85, 0xB3, 0xC1, 0xC2)), data)
    station.answer(Kind.SOIL)
    return station.case()
