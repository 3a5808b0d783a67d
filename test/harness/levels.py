# SPDX-License-Identifier: GPL-2.0-or-later
"""Numbered reports of a level, a minute apart, as logs and as captures; and their numbers back from `readings`."""

import csv
from datetime import timedelta

from harness import carriers, traffic
from harness.carriers import Link


def time_of(number):
    return traffic.MIDNIGHT + timedelta(minutes=number)


def report(number, station=1, check="<crc>"):
    """Its level is 10 m and so many millimetres."""
    return traffic.sl812(station, number, time_of(number), check)[0]


def line(number, data=None):
    return f"{time_of(number):%Y-%m-%d %H:%M:%S} recv {(data or report(number)).hex(' ')}\n"


def log(numbers):
    return "".join(map(line, numbers)).encode()


def records(pieces, carrier="tcp"):
    """Of (number, bytes), on one link."""
    link = Link(carrier, 1)
    return [carriers.Record(link, True, int(time_of(number).timestamp() * 1e6), link.wrap(True, data))
            for number, data in pieces]


def capture(numbers, carrier="tcp"):
    return carriers.capture(records([(number, report(number)) for number in numbers], carrier))


def rows(text):
    return [row for row in csv.DictReader(text.removeprefix("\ufeff").splitlines()) if row["code"] == "Z"]


def numbers(text):
    return [round(float(row["value"]) * 1000) - 10000 for row in rows(text)]
