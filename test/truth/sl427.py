# SPDX-License-Identifier: GPL-2.0-or-later
"""SL/T 427-2021 and SZY206: a report or a reply that is the first we see of its station.

Two habits have no form, because their frames are those of a sound station of SZY206-2016 in every byte: the volume
before the flow, and an even count of flow meters from a station that has not shown itself to be of 2012.

Where a frame is in doubt, the reading that is shown may have fewer values than were sent. That is the reason for each
bound on what is lost.
"""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from truth import sl427_numbers as numbers
from truth.model import form
from truth.sl427_station import (ALARM, COMPOSITE_BITS, EDITIONS, INPUT_VOLTAGE, LIVE, MANUAL, MEASURED,
                                 PLAIN_IN_REPLIES, PLAIN_IN_REPORTS, REPORT, SZY, TIED_IN_REPLIES, TIED_IN_REPORTS,
                                 Body, Kind, Station, body_of, some)


def lone_report(station, kinds, dated=True, **options):
    station.report(station.rng.choice(kinds), **options)
    return station.case(dated)


def wrong_clock(rng):
    return timedelta(seconds=rng.choice((-1, 1)) * rng.randint(3600, 12 * 86400))


@form(weight=3)
def report_2021(rng, number):
    """7.5.6, under the type codes whose length tells the edition."""
    return lone_report(Station(rng, number, 2021), PLAIN_IN_REPORTS)


@form(weight=3)
def report_2016(rng, number):
    """As report_2021, with a Tp of five bytes. A flow meter gives a flow and a volume."""
    return lone_report(Station(rng, number, 2016), PLAIN_IN_REPORTS)


@form(weight=2)
def report_2012(rng, number):
    """As report_2016. A flow meter gives a flow alone."""
    return lone_report(Station(rng, number, 2012), PLAIN_IN_REPORTS)


@form(flagged=0.25)
def other_minus_2012(rng, number):
    """One implementation takes any top half byte but 0 for a minus. A fifth of the flows are negative."""
    station = Station(rng, number, 2012)
    station.flow = numbers.szy_flow(rng.choice("18C"))
    return lone_report(station, [Kind.FLOW])


@form(flagged=0.05, weight=2)
def tied_report_2021(rng, number):
    """The capture's time settles the edition. SZY206 would take the year for the day, which is also near the capture
    on about one day of a month."""
    return lone_report(Station(rng, number, 2021), TIED_IN_REPORTS)


@form(flagged=0.01, lost=0.005, weight=2)
def tied_report_szy(rng, number):
    """2021 would take the day for the year and the hour for the month: near the capture once in 400 frames."""
    return lone_report(Station(rng, number, rng.choice(SZY)), TIED_IN_REPORTS)


@form()
def undated_report(rng, number):
    """Where the length tells the edition, no capture time is needed."""
    return lone_report(Station(rng, number, rng.choice(EDITIONS)), PLAIN_IN_REPORTS, dated=False)


@form(flagged=1.0)
def undated_tied_report_2021(rng, number):
    """Until 2031, the last five bytes of every Tp of 2021 are a Tp of SZY206."""
    return lone_report(Station(rng, number, 2021), TIED_IN_REPORTS, dated=False)


@form(flagged=0.2, lost=0.1)
def undated_tied_report_szy(rng, number):
    """It fits 2021 if its second is an hour (0.7), its minute a day (0.52) and its hour a month (0.5)."""
    return lone_report(Station(rng, number, rng.choice(SZY)), TIED_IN_REPORTS, dated=False)


@form()
def wrong_clock_2021(rng, number):
    """6.3.3.7: the time is that of the station's clock, be it days or years off."""
    station = Station(rng, number, 2021)
    station.clock_error = rng.choice((wrong_clock(rng), -timedelta(days=rng.randint(30, 21 * 365))))
    return lone_report(station, PLAIN_IN_REPORTS)


@form(flagged=1.0)
def wrong_clock_szy(rng, number):
    """The month is a guess when the day is far from the capture's, so the row may have a flag or no time."""
    station = Station(rng, number, rng.choice(SZY))
    station.clock_error = wrong_clock(rng)
    return lone_report(station, PLAIN_IN_REPORTS)


@form(flagged=1.0)
def weeks_late_szy(rng, number):
    """The nearest such day is in the next month, which is wrong. The row must have a flag or no time."""
    return lone_report(Station(rng, number, rng.choice(SZY)), PLAIN_IN_REPORTS, age=timedelta(days=rng.randint(17, 23)))


@form(flagged=1.0, lost=0.1)
def late_tied_report(rng, number):
    """The capture's time is near neither edition's Tp, and may well be nearer to the wrong one."""
    return lone_report(Station(rng, number, rng.choice(EDITIONS)), TIED_IN_REPORTS,
                       age=timedelta(minutes=rng.randint(3 * 60, 10 * 1440)))


@form()
def alarm(rng, number):
    """7.5.2: the values lie between the alarms and the state, and only four kinds have any."""
    station, kind = Station(rng, number, rng.choice(EDITIONS)), rng.choice(MEASURED)
    with_values = (Kind.LEVEL, Kind.FLOW, Kind.QUALITY, Kind.PRESSURE)
    kind = rng.choice((kind, rng.choice(with_values)))
    station.report(kind, station.measure(kind) if kind in with_values else Body(), ALARM)
    station.acknowledge(ALARM)
    return station.case()


@form()
def manual_entry(rng, number):
    """7.5.3."""
    return lone_report(Station(rng, number, rng.choice(EDITIONS)), PLAIN_IN_REPORTS, afn=MANUAL)


@form(weight=2)
def reply(rng, number):
    """7.3.22, where the editions agree or the length tells them apart."""
    station = Station(rng, number, rng.choice(EDITIONS))
    station.answer(rng.choice(PLAIN_IN_REPLIES))
    return station.case(dated=rng.random() < 0.8)


@form(flagged=1.0, lost=0.1, weight=2)
def tied_reply(rng, number):
    """A soil probe of 2021 is two of SZY206, a flow may lack its unit, and the bits of water quality differ."""
    station = Station(rng, number, rng.choice(EDITIONS))
    station.answer(rng.choice(TIED_IN_REPLIES))
    return station.case()


@form()
def composite_reply(rng, number):
    """7.3.22 m. Without flow and water quality, the length tells the edition wherever it matters."""
    station = Station(rng, number, rng.choice(EDITIONS))
    kinds = [Kind.RAIN, Kind.LEVEL, Kind.GATE, Kind.POWER, Kind.SOIL] + [Kind.WEATHER] * (station.edition == 2021)
    station.answer(Kind.COMPOSITE, station.composite(some(rng, kinds), LIVE))
    return station.case()


@form(flagged=1.0, lost=0.1)
def tied_composite_reply(rng, number):
    """7.3.22 m with any kinds: flow and water quality fit several editions, and the wind of SZY206 is an assumption."""
    station = Station(rng, number, rng.choice(EDITIONS))
    station.answer(Kind.COMPOSITE, station.composite(some(rng, COMPOSITE_BITS), LIVE))
    return station.case()


@form(flagged=1.0, lost=0.1)
def composite_report_szy(rng, number):
    """Type code 14 with more than rain statistics would take. Only one implementation sends it."""
    station = Station(rng, number, rng.choice(SZY))
    station.report(Kind.COMPOSITE, station.composite(some(rng, COMPOSITE_BITS, fewest=2), REPORT))
    return station.case()


@form(flagged=1.0)
def oxygen_szy(rng, number):
    """Oxygen and the permanganate index have one decimal in 2012 and two in 2016, in the same bytes."""
    station = Station(rng, number, rng.choice(SZY))
    station.report(Kind.QUALITY, station.quality({rng.choice((2, 3)), *rng.sample(range(35), 4)}))
    return station.case()


@form(flagged=1.0)
def spare_quality_2021(rng, number):
    """7.2.9 lets a maker use D32 to D39, where SZY206 has quantities. Those values have no code of ours."""
    station = Station(rng, number, 2021)
    known = station.quality(rng.sample(range(32), rng.randint(1, 6)))
    data = known.data[:4] + bytes([1 << rng.randrange(8)]) + known.data[5:] + numbers.bcd(f"{rng.randrange(9999):08}")
    station.answer(Kind.QUALITY, Body(data, known.samples))
    return station.case()


def weather(rng, number, order):
    station = Station(rng, number, 2021)
    station.wind_order = order
    rng.choice((station.report, station.answer))(Kind.WEATHER)
    return station.case()


@form(flagged=0.26)
def wind_as_printed(rng, number):
    """Table 40 has the tens of the speed in the low half byte. The speed, one value of four, is in doubt."""
    return weather(rng, number, "printed")


@form(flagged=0.26)
def wind_in_usual_order(rng, number):
    """A maker who takes table 40 for a misprint. The same doubt."""
    return weather(rng, number, "usual")


@form()
def negative_volume_2016(rng, number):
    """One firmware marks it with F, which is outside the format."""
    station = Station(rng, number, 2016)
    volume = replace(numbers.VOLUME, signs=numbers.PLUS_MINUS).exactly(-rng.randint(1, 999999999))
    station.report(Kind.FLOW, body_of([station.flow.draw(rng), replace(volume, odd=True)], channel="1"))
    return station.case()


@form()
def input_voltage(rng, number):
    """7.5.5. Table 52 has a Tp, and table B.98 has none."""
    station, sample = Station(rng, number, 2021), numbers.VOLTAGE.draw(rng)
    observed = rng.choice((station.clock(), None))
    station.send(True, Kind.VOLTAGE, INPUT_VOLTAGE, sample.data + (station.tp(observed) if observed else b""),
                 station.values([sample], observed))
    station.acknowledge(INPUT_VOLTAGE)
    return station.case()


@form()
def remaining_volume(rng, number):
    """7.3.7 and 7.3.8. The top-up and the alarm level before it are settings. Its top bit is the sign (table 28)."""
    station, (afn, digits) = Station(rng, number, rng.choice(EDITIONS)), rng.choice(((0x55, 8), (0x56, 6)))
    volume, negative = numbers.magnitude(rng, numbers.VOLUME.largest), rng.random() < 0.3
    data = (int(str(volume), 16) | negative << 39).to_bytes(5, "little")
    sample = numbers.Sample(data, "remaining_volume", Decimal(-volume if negative else volume), "m³")
    station.send(False, Kind.COMMAND, afn)
    station.send(True, Kind.COMMAND, afn, numbers.bcd(str(rng.randrange(10 ** digits)).zfill(digits)) + data,
                 station.values([sample]))
    return station.case()


@form()
def pump_motor(rng, number):
    """Table 31, in binary."""
    station, samples = Station(rng, number, rng.choice(EDITIONS)), []
    for quantity, unit in (("voltage", "V"), ("current", "A")):
        for phase in "abc":
            value = numbers.magnitude(rng, 0xFFFE)
            samples.append(numbers.Sample(value.to_bytes(2, "little"), f"{quantity}_{phase}", Decimal(value), unit,
                                          odd=value == 0xAAAA))
    station.send(False, Kind.COMMAND, 0x5F)
    station.send(True, Kind.COMMAND, 0x5F, body_of(samples).data, station.values(samples))
    return station.case()


@form()
def split_message(rng, number):
    """6.3.3.2.3: the parts are joined before they are read, so a cut may fall within a value or within Tp."""
    station = Station(rng, number, rng.choice(EDITIONS))
    kind = rng.choice((Kind.LEVEL, Kind.VELOCITY, Kind.PRESSURE))
    body = station.measure(kind, count=rng.randint(4, 16))
    rng.choice((station.report, station.answer))(kind, body, part_size=rng.randint(8, len(body.data)))
    return station.case()


@form(flagged=1.0, lost=0.1)
def split_report_with_tp_in_each_part(rng, number):
    """Table 52 gives every frame a Tp, and the text does not say whether a part is such a frame."""
    station = Station(rng, number, rng.choice(EDITIONS))
    body, observed = station.measure(Kind.LEVEL, count=rng.randint(4, 16)), station.clock()
    station.send_up(Kind.LEVEL, REPORT, (body + station.alarms() + station.state()).data,
                    station.values(body.samples, observed), 4 * rng.randint(2, 4), station.tp(observed))
    return station.case()
