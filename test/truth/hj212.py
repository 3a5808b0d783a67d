# SPDX-License-Identifier: GPL-2.0-or-later
"""HJ 212 as its three editions have it. Clauses are those of 2017; 2025 is known from its examples only."""

import string
from datetime import timedelta

from truth import hj212_factors as factors, sm4
from truth.hj212_station import (ANSWER, COMMANDS, DAY, HOUR, MINUTE, REAL_TIME, VERSIONS, Item, Station, area_of,
                                 crc, frame, stamp, values_of)
from truth.model import Value, form


def uploads(station):
    for command in station.rng.sample(COMMANDS, station.rng.randint(1, 3)):
        station.upload(*station.report(command))
    return station.case()


@form(weight=4)
def edition_2005(rng, number):
    """HJ/T 212-2005: real-time, minute, hour and day data of flue gas and waste water."""
    return uploads(Station(rng, number, 2005))


@form(weight=4)
def edition_2017(rng, number):
    """Tables C.14 to C.18, for water, air, flue gas and dust. A row's time is DataTime, not SampleTime."""
    return uploads(Station(rng, number, 2017))


@form(weight=2)
def edition_2025(rng, number):
    """Version 2: flags of up to three letters, RF on late data, and the Wc and Raw values, which are no readings."""
    station = Station(rng, number, 2025)
    for command in rng.sample(COMMANDS, 2):
        _, items = station.report(command)
        last = items[-1].values[-1]
        if rng.random() < 0.3:
            suffix = rng.choice(("Wc", "Raw")) + ("Rtd" if command == REAL_TIME else "Avg")
            items[-1].pairs.append(f"{last.code}-{suffix}={rng.randint(1, 999)}.5")
        station.upload(command, items, **rng.choice(({}, {"RF": 1})))
    return station.case()


@form()
def periodic_results_2025(rng, number):
    """2013: a result among the times of its sample and the analyser's own figures."""
    station = Station(rng, number, 2025, {"32": factors.WATER_QUALITY})
    observed, factor, flag = station.data_time(HOUR), rng.choice(station.factors), station.flag()
    item = station.item(factor, ["Avg"], observed, flag)
    pairs = [f"SampleTime={stamp(observed + timedelta(minutes=3))}", f"CompleteTime={stamp(station.clock)}",
             f"SampleType={rng.randint(0, 4)}", f"i13010=0.{rng.randint(100, 999)}"] + [f"Flag={flag}"] * bool(flag)
    item.pairs += [f"{factor.code}-{pair}" for pair in pairs]
    station.upload("2013", [Item([f"DataTime={stamp(observed)}"]), item])
    return station.case()


@form()
def power_and_production_2025(rng, number):
    """ST=44 has voltages, and ST=45 conditions whose Rtd is a word."""
    station = Station(rng, number, 2025, {"44": factors.POWER_2025})
    station.upload(*station.report(REAL_TIME))
    station.system, observed = "45", station.data_time(REAL_TIME)
    condition = Item([f"p99101-Rtd={rng.choice(('N', 'St', 'Sd'))}"],
                     [Value(station.name, "p99101", None, observed=observed, statistic="Rtd")])
    station.upload(REAL_TIME, [Item([f"DataTime={stamp(observed)}"]), condition])
    return station.case()


def encrypted(station, key):
    """Length and CRC are those of the plain text."""
    for _ in range(2):
        command, items = station.report()
        segment = station.segment(station.header(command), area_of(items))
        start = segment.index(b"&&") + 2
        hidden = segment[:start] + sm4.encrypt(key, segment[start:-2]) + b"&&"
        station.send(frame(hidden, check=b"%04X" % crc(segment)), values_of(items))
    return station.case("tcp")


@form()
def encrypted_2025(rng, number):
    """SM4, with a key that the centre gave in a 1014 in clear."""
    station = Station(rng, number, 2025)
    key = "".join(rng.choices(string.ascii_letters + string.digits, k=16))
    station.upload(*station.report())
    request = station.header("1014", ANSWER)
    station.say(request, f"SKCreateTime={request['QN']};NewSK={key}", up=False)
    station.say(station.header("9011", ST=91, QN=request["QN"]), "QnRtn=1")
    station.say(station.header("9012", ST=91, QN=request["QN"]), "ExeRtn=1")
    return encrypted(station, key.encode())


@form(lost=1.0)
def encrypted_with_unknown_key(rng, number):
    """Nothing can be read. One packet in 256 passes the CRC as it is, and ends in a scrap of plain text."""
    return encrypted(Station(rng, number, 2025), rng.randbytes(16))


@form()
def noise(rng, number):
    """Tables C.25 to C.28."""
    station = Station(rng, number, 2017, dict.fromkeys(("23", "36"), factors.LEVELS))
    for command in rng.sample(COMMANDS, 2):
        observed = station.data_time(command)
        statistics = {REAL_TIME: ["Rtd"], DAY: ["Data", "DayData", "NightData"]}.get(command, ["Data"])
        levels = factors.SOUND if command == REAL_TIME else rng.sample(station.factors, 5)
        items = [station.item(level, [statistic], observed) for statistic in statistics for level in levels]
        station.upload(command, [Item([f"DataTime={stamp(observed)}"]), *items])
    return station.case()


@form()
def process(rng, number):
    """6.4.1, table C.29: the last two digits of a code number the device."""
    station = Station(rng, number, 2017, factors.PROCESSES_2017)
    station.upload(*station.report(REAL_TIME, count=6))
    return station.case()


@form()
def stored_data(rng, number):
    """Tables C.20 to C.22: a request, 9011, the data of some periods long past, and 9012."""
    station = Station(rng, number)
    command = rng.choice((MINUTE, HOUR, DAY))
    reports = [station.report(command)[1] for _ in range(rng.randint(1, 3))]
    station.clock += timedelta(days=rng.randint(1, 400))
    times = [stamp(items[1].values[0].observed) for items in (reports[0], reports[-1])]
    request = station.header(command, ANSWER, Flag=VERSIONS[station.edition] | ANSWER)
    station.say(request, "BeginTime={};EndTime={}".format(*times), up=False)
    # In 2005 an answer has the request's QN in its data area.
    fields, start = ({}, f"QN={request['QN']};") if station.edition == 2005 else ({"QN": request["QN"]}, "")
    station.say(station.header("9011", ST=91, **fields), start + "QnRtn=1")
    for items in reports:
        station.say(station.header(command), area_of(items), values_of(items))
    station.say(station.header("9012", ST=91, **fields), start + "ExeRtn=1")
    return station.case()


@form(flagged=0.03)
def split(rng, number):
    """Tables C.49 and C.50: parts of whole factors, each with DataTime.

    A number that ends a part other than the last may have been cut, and so may be flagged.
    """
    station = Station(rng, number)
    command, (time, *items) = station.report(count=6)
    cuts = [0, *sorted(rng.sample(range(1, 6), rng.randint(1, 2))), 6]
    same = rng.choice(({}, {"QN": station.request_number()}))
    for part, (start, end) in enumerate(zip(cuts, cuts[1:]), start=1):
        fields = [("PNUM", len(cuts) - 1), ("PNO", part)][::-1 if station.edition == 2005 else 1]
        station.upload(command, [time, *items[start:end]], **dict(fields), **same)
    return station.case()


@form()
def resent(rng, number):
    """6.2.1: a packet that gets no answer is sent again, and holds its values again."""
    station = Station(rng, number)
    command, items = station.report()
    header = station.header(command, ANSWER)
    for _ in range(2):
        station.say(header, area_of(items), values_of(items))
        station.clock += timedelta(seconds=10)
    return station.case()


@form()
def numbers_that_are_no_readings(rng, number):
    """States, run times, parameters, limits, and a log that quotes a reading (tables C.15, C.19, C.40 to C.45)."""
    station = Station(rng, number, rng.choice((2005, 2017)))
    command, items = station.report()
    station.upload(command, items)
    time, code, figure = items[0], items[1].values[0].code, rng.randint(1, 23)
    others = [("2021", f"{time};SB1-RS=1;SB2-RS=0"), ("2041", f"{time};SB1-RT={figure}.5")]
    if station.edition == 2005:
        others += [("2071", f"{time};{code}-Ala={figure}"), ("1021", f"{code}-LowValue=0,{code}-UpValue={figure}")]
    else:
        others += [("3020", f"{time};PolId={code};i13004-Info={figure}.0"),
                   ("3020", f"{time};PolId={code};i11001-Info=//校准;{code}-Rtd={figure},{code}-Flag=N;完成//")]
    for command, area in rng.sample(others, 2):
        station.say(station.header(command), area)
    return station.case()


@form()
def stream(rng, number):
    """TCP keeps no bounds: a segment may hold several packets, or a piece of one."""
    station = Station(rng, number)
    data, ends = b"", []
    for _ in range(3):
        command, items = station.report(REAL_TIME)
        data += frame(station.segment(station.header(command), area_of(items)))
        ends.append((len(data), values_of(items)))
    # The first piece shows the protocol. A cut just before CR LF would leave open which segment ends the packet.
    places = [place for place in range(ends[0][0], len(data)) if b"\r\n" not in data[place - 1:place + 2]]
    cuts = [0, *sorted(rng.sample(places, rng.randint(0, 3))), len(data)]
    for start, stop in zip(cuts, cuts[1:]):
        station.send(data[start:stop], [value for end, values in ends if start < end <= stop for value in values])
    return station.case("tcp")
