# SPDX-License-Identifier: GPL-2.0-or-later
"""The forms that SL/T 812.1 and SL 651 lay down. Clause numbers are those of SL/T 812.1."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from functools import partial
from itertools import accumulate

from truth import sl812_reports as reports
from truth.model import form
from truth.sl812_bodies import ASCII, HEX, HOUR, MINUTE, OF_A_GATE, SLOT, Hex, is_flawless
from truth.sl812_elements import BY_GUIDE, BY_NAME, Sample, choose, faulty, missing, ordinary
from truth.sl812_frames import ACK, ETB, ETX, NAK, Station, pieces
from truth.sl812_reports import case, distinct

LOW_FIRST = Hex(low_first=True, definition_first=True)


def either(rng):
    return rng.choice((HEX, HEX, ASCII))


def fewer_decimals(rng, element):
    return ordinary(rng, element, decimals=rng.randint(0, element.decimals))


def sometimes_faulty(rng, element):
    return faulty(rng, element, element.size + rng.randrange(2)) if rng.random() < 0.3 else ordinary(rng, element)


def exact(rng, station, digits):
    """A report whose observation time has 12 or 15 digits."""
    station.wait()
    milliseconds = rng.randint(1, 999) if digits > 12 else 0
    observed = station.clock - timedelta(seconds=rng.randrange(90), milliseconds=milliseconds)
    body = station.body(rng.choice((0x32, 0x33, 0x37))).time(observed, digits)
    return reports.condition(rng, reports.elements(rng, body))


@form(weight=4)
def hex_report(rng, number):
    """Table G.5 with 30H, 32H to 34H, 37H and 3AH, in the widths of table E.1."""
    return case(rng, Station(rng, number), reports.instant)


@form(weight=2)
def ascii_report(rng, number):
    """Table G.1 and G.4.1, with any number of decimals."""
    return case(rng, Station(rng, number, ASCII), partial(reports.instant, sample=fewer_decimals))


@form(flagged=0.01, weight=2)
def shortest_numbers(rng, number):
    """7.3.2.3.4 a. With decimals that are not the table's, a few bodies fit a time with seconds as well."""
    return case(rng, Station(rng, number, Hex(shortest=True)), partial(reports.instant, sample=fewer_decimals))


@form(flagged=0.005, weight=2)
def faulty_values(rng, number):
    """A value out of range or format leaves its neighbours alone, unless the body then fits a second reading."""
    return case(rng, Station(rng, number, either(rng)), partial(reports.instant, sample=sometimes_faulty))


@form()
def forward_crc(rng, number):
    """A station built to SL/T 812.1 alone: the CRC of C.3, and conductivity in the unit of table E.1."""
    return case(rng, Station(rng, number, either(rng), sl651=False), reports.anything)


@form(weight=2)
def several_stations_and_times(rng, number):
    """7.3.3.3.4 b and 7.3.3.3.7 e."""
    return case(rng, Station(rng, number, either(rng)), reports.collected)


@form(weight=2)
def gates(rng, number):
    """Table E.1: GN before the values of each gate, or after them. The next station's values have no such number."""
    def report(rng, station):
        station.wait()
        body = station.body(rng.choice((0x32, 0x33, 0x37))).time(station.minute)
        names = rng.sample((*OF_A_GATE, "ZU"), rng.randint(1, 4))
        names.insert(len(names) if rng.random() < 0.2 else 0, "GN")
        for gate in rng.sample((0, *range(1, 13), 100, 998), rng.randint(1, 4)):
            numbered = missing(rng) if rng.random() < 0.05 else Sample(Decimal(gate))
            for element in map(BY_NAME.get, names):
                body.element(element, numbered if element.name == "GN" else ordinary(rng, element))
        if rng.random() < 0.2:
            body.station(station.new_address(), "Z").time(station.minute)
            body.element(BY_NAME["QZ"], ordinary(rng, BY_NAME["QZ"]))
        return reports.condition(rng, body)
    return case(rng, Station(rng, number, either(rng)), report)


@form(weight=2)
def hourly_arrays(rng, number):
    """F4H to FCH after the time of their first slot."""
    return case(rng, Station(rng, number, either(rng)), reports.hourly)


@form(flagged=0.0001, lost=0.0001)
def hour_not_over(rng, number):
    """Arrays that are sent within their hour, after the time of their first slot. A slot of 436.90 m marks no data."""
    def report(rng, station):
        station.wait(rng.randint(5, 59))
        body = station.body(rng.choice((0x33, 0x37, 0x3A))).time(station.minute.replace(minute=5))
        reports.arrays(rng, body, body.observed, reached=station.clock.minute // 5)
        return reports.voltage(rng, body.time(station.minute))
    return case(rng, Station(rng, number, either(rng)), report)


@form()
def stored_hours(rng, number):
    """Table E.1, note g."""
    return case(rng, Station(rng, number, either(rng)), reports.stored_hours)


@form(weight=3)
def hex_series(rng, number):
    """31H and 38H, with missing and negative samples, and the steps of table E.3."""
    return case(rng, Station(rng, number), reports.series)


@form()
def ascii_series(rng, number):
    """The same with the steps of table E.2, and up to three elements."""
    return case(rng, Station(rng, number, ASCII), reports.any_series)


@form(flagged=0.02, weight=2)
def series_with_a_faulty_sample(rng, number):
    """Table 12 still gives the width. Rarely the faulty sample looks like an identifier, which leaves a doubt."""
    def spoil(element, samples):
        size = max(HEX.size(element, sample) for sample in samples)
        at = rng.randrange(len(samples))
        while True:
            samples[at] = faulty(rng, element, size)
            # A tail that makes flawless elements is a series that has ended, for all that a reader can tell.
            if not is_flawless(b"".join(HEX.number(sample, size) for sample in samples[at:])):
                return samples
    return case(rng, Station(rng, number, either(rng)), partial(reports.series, fewest=3, alter=spoil))


@form()
def series_then_a_time(rng, number):
    """A new observation time ends a series (7.3.3.3.7 e)."""
    def report(rng, station):
        return reports.condition(rng, reports.elements(rng, reports.series(rng, station).time(station.minute)))
    return case(rng, Station(rng, number, either(rng)), report)


@form(flagged=0.3, lost=0.02, weight=2)
def hex_seconds(rng, number):
    """7.3.3.3.7 b. The seconds look like a guide byte, so many bodies fit the usual five bytes too."""
    return case(rng, Station(rng, number), distinct(partial(exact, digits=12)))


@form(flagged=1.0, lost=1.0)
def hex_milliseconds(rng, number):
    """7.3.3.3.7 b allows them and gives no layout, so a reader need only make no false claim."""
    return case(rng, Station(rng, number), distinct(partial(exact, digits=15)))


@form()
def ascii_seconds_and_milliseconds(rng, number):
    """7.3.3.3.7 b. The space shows where the time ends."""
    return case(rng, Station(rng, number, ASCII), partial(exact, digits=rng.choice((12, 15))))


@form()
def queries(rng, number):
    """38H, 3AH and 44H. A query names elements and has no values, with or without the address and class of table 14."""
    station = Station(rng, number)
    station.wait(0)
    function, chosen = rng.choice((0x38, 0x3A, 0x44)), choose(rng, rng.randint(1, 4))
    query = rng.choice((b"", HEX.station(station.address, station.kind)))
    names = [HEX.identifier(element.guide, element.size << 3 | element.decimals) for element in chosen]
    body = station.body(function)
    if function == 0x38:
        times = [station.minute - HOUR + index * SLOT for index in range(13)]
        station.ask(function, query + bytes.fromhex(f"{times[0]:%y%m%d%H}{times[-1]:%y%m%d%H}") + HEX.step(SLOT)
                    + names[0])
        body.time(times[0]).step(SLOT).series(chosen[:1], list(zip(reports.column(rng, chosen[0], 13))), times)
    else:
        if function == 0x3A:
            station.ask(function, query + b"".join(names))
        body.time(station.minute - rng.randrange(5) * MINUTE)
        for element in chosen if function == 0x3A else map(BY_GUIDE.get, range(0x70, 0x76)):
            body.element(element, ordinary(rng, element))
    station.send(body)
    return station.case()


@form()
def no_measurements(rng, number):
    """Parameters share the elements' identifiers (table 12), and text and pictures may hold any bytes."""
    station = Station(rng, number)
    station.wait()
    head, address = HEX.head(station.serial, station.clock), HEX.station(station.address, "")
    look_alike = b"".join(HEX.element(element, ordinary(rng, element)) for element in choose(rng, 3))
    picture = b"\xff\xd8" + look_alike + b"\xff\xd9"
    function, data = rng.choice((
        (0x2F, b""),
        (0x35, b"\xf2\xf2" + f"P {station.address[2:]} {station.clock:%m%d%H%M} P1 {rng.randrange(99)}.5 ".encode()),
        (0x36, address + b"K" + HEX.time(f"{station.clock:%y%m%d%H%M}") + b"\xf3\xf3" + picture),
        (0x41, address + b"\x01\x20\x01\x00\x00\x00\x03\x10" + station.password + b"\x0c\x08\x02"),
        (0x43, address + bytes.fromhex(f"200801 2108{rng.randrange(60):02} 3812{rng.randrange(10000):04}")),
        (0x46, address + HEX.status(rng.getrandbits(12))),
    ))
    station.put(True, station.frame(True, function, head + data, ETX))
    station.send(reports.instant(rng, station))
    return station.case()


@form(weight=2)
def syn_parts(rng, number):
    """Mode M3 (tables G.3 and G.7), cut anywhere. Parts may be out of order, or come twice."""
    station = Station(rng, number, either(rng))
    body = reports.anything(rng, station)
    parts = pieces(body.data, rng.randint(len(body.data) // 5, len(body.data) - 1))
    order = list(range(len(parts)))
    if rng.random() < 0.3:
        rng.shuffle(order)
    if rng.random() < 0.2:
        order.insert(-1, order[0])
    station.send_parts(body, parts, order)
    return station.case()


@form()
def syn_part_asked_for_again(rng, number):
    """6.3.2.4 c: the centre names the part that it lacks, which then ends in ETX."""
    station = Station(rng, number, either(rng))
    body = reports.anything(rng, station)
    parts = pieces(body.data, len(body.data) // rng.randint(2, 4) + 1)
    total, lost = len(parts), rng.randint(1, len(parts) - 1)
    for index, part in enumerate(parts, start=1):
        if index != lost:
            station.put(True, station.frame(True, body.function, part, ETX if index == total else ETB, (total, index)))
    station.acknowledge(body.function, NAK, part=(total, lost))
    station.put(True, station.frame(True, body.function, parts[lost - 1], ETX, (total, lost)), body.values)
    return station.case()


def send_continued(station, body, cuts, values):
    """One frame for each piece between the cuts, with that piece's values."""
    for start, stop, found in zip([0, *cuts], [*cuts, None], values):
        station.put(True, station.frame(True, body.function, body.data[start:stop], ETB if stop else ETX), found)
        if stop:
            station.acknowledge(body.function, ACK)


@form(flagged=0.02, weight=2)
def stx_parts_cut_within_an_element(rng, number):
    """7.1.4 and the footnotes of tables G.1 and G.5. A first part may by chance fit a dialect as a whole report."""
    station = Station(rng, number, either(rng))
    body = rng.choice((reports.instant, reports.collected, reports.hourly))(rng, station)
    ends = accumulate(len(data) for data, _ in body.groups)
    inside = [end - rng.randint(1, len(data) - 1) for end, (data, values) in zip(ends, body.groups) if values]
    cuts = sorted(rng.sample(inside, min(len(inside), rng.randint(1, 2))))
    send_continued(station, body, cuts, [[]] * len(cuts) + [body.values])
    return station.case()


@form(flagged=0.005)
def stx_parts_cut_between_elements(rng, number):
    """The same. The first part is then a whole report by itself, so its values are due at once. One that has arrays
    alone, from a full hour and sent 55 minutes later, is also that of a station which gives the report's time."""
    station = Station(rng, number, either(rng))
    body = reports.voltage(rng, reports.elements(rng, reports.hourly(rng, station).time(station.minute)))
    kept = body.groups[:rng.choice([count for count in range(1, len(body.groups)) if body.groups[count - 1][1]])]
    early = [value for _, values in kept for value in values]
    send_continued(station, body, [sum(len(data) for data, _ in kept)], [early, body.values[len(early):]])
    return station.case()


@form(lost=0.0001)
def more_reports_follow(rng, number):
    """Table 20: ETB also ends a whole report that is not the last. A slot of 436.90 m is AAAA, which marks no data."""
    station = Station(rng, number, either(rng))
    for end in [ETB] * rng.randint(1, 2) + [ETX]:
        body = reports.anything(rng, station)
        station.put(True, station.frame(True, body.function, body.data, end), body.values)
        station.acknowledge(body.function, ACK)
    return station.case()


@form(flagged=0.05, weight=3)
def format_ii(rng, number):
    """7.3.4.3.1 to the letter. A short body may also fit with the bytes of its identifiers exchanged."""
    station = Station(rng, number, LOW_FIRST, sl651=False)
    return case(rng, station, reports.anything, station.send_ii)


@form(flagged=0.15, lost=0.001, weight=2)
def format_ii_shortest_numbers(rng, number):
    """7.3.2.3.4 a, in bodies of one or two elements, which fit with exchanged identifiers most often."""
    def report(rng, station):
        station.wait()
        return reports.elements(rng, station.body(rng.choice((0x30, 0x32, 0x33))).time(station.minute), most=2)
    station = Station(rng, number, replace(LOW_FIRST, shortest=True), sl651=False)
    return case(rng, station, report, station.send_ii)


@form(flagged=0.05)
def format_ii_parts(rng, number):
    """7.3.4.3.4 b, with AUX in each part. The bound is that of a single frame."""
    station = Station(rng, number, LOW_FIRST, sl651=False)
    body = reports.anything(rng, station)
    station.send_ii(body, rng.randint(max(16, len(body.data) // 5), min(240, len(body.data) - 1)))
    return station.case()


@form(flagged=0.03, weight=2)
def bare_body(rng, number):
    """7.4.1.2 d gives no byte order. Without a capture time near the clock, a send time may be a date both ways."""
    station = Station(rng, number, either(rng), sl651=False)
    return station.publish(reports.anything(rng, station))


@form()
def frame_as_payload(rng, number):
    """A whole frame of format I over MQTT or CoAP, which are a transparent channel (7.4.1.2)."""
    station = Station(rng, number, either(rng))
    body = reports.anything(rng, station)
    station.put(True, station.frame(True, body.function, body.data, ETX), body.values)
    return station.case(rng.choice(("mqtt", "coap")), f"rtu/{station.address}/up")
