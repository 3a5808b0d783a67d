# SPDX-License-Identifier: GPL-2.0-or-later
"""Holds a packet against what its recipe says of it."""

import math
import re
import shlex
from datetime import datetime, timedelta

TRUTH = {"True": "1", "False": "0"}  # Wireshark 4.2 changed how it prints them
FORBIDDEN = ("hydro.undecoded", "hydro.noise", "_ws.malformed")  # unless an assertion names them


def number(text):
    try:
        return int(text, 16) if text.startswith("0x") else float(TRUTH.get(text, text))
    except ValueError:
        return math.nan


def is_value(item, wanted, packet):
    """A value is as tshark shows it, or the same number, or the end of the label. @-1 is the packet before."""
    shown = item.get("show", "")
    if wanted[:2] in ("@-", "@+"):
        wanted = str(packet.number + int(wanted[1:]))
    return (shown == wanted or math.isclose(number(shown), number(wanted), rel_tol=1e-12)
            or item.get("showname", "").removesuffix(" (suspect)").endswith(": " + wanted)
            or (":" in shown and shown.replace(":", "") == wanted.lower()))


def check_field(packet, keyword, text):
    if keyword == "~":
        labels = [packet.info] + [item.get("showname") or item.get("show", "") for item in packet.tree.iter()]
        return None if any(text in label for label in labels) else f"no label has '{text}'"
    name, *wanted = shlex.split(text)
    items = packet.items(name)
    if keyword == "=":
        holds = len(items) == len(wanted) > 0 and all(is_value(*pair, packet) for pair in zip(items, wanted))
    elif keyword in ("+", "!") and not wanted:
        holds = bool(items) == (keyword == "+")
    else:
        return f"'{keyword} {text}' is no assertion"
    return None if holds else f"expected {keyword} {text}, found {[item.get('showname') for item in items]}"


def wanted_rows(text):
    """ "Z 1.20 1.25 unit=m observed=2024-05-20T08:00 step=300" is two rows. "-" is an empty value."""
    code, *words = shlex.split(text)
    cells = dict(word.split("=", 1) for word in words if "=" in word)
    step = timedelta(seconds=int(cells.pop("step", 0)))
    for index, value in enumerate(word for word in words if "=" not in word):
        row = {"code": code, "value": "" if value == "-" else value, "flag": "missing" if value == "-" else "", **cells}
        if cells.get("observed"):
            time = datetime.fromisoformat(cells["observed"]) + index * step
            row["observed"] = re.sub(r"(\.\d{3})000", r"\1", time.isoformat()) + ("" if time.tzinfo else "+08:00")
        yield row


def check_readings(packet, lines):
    wanted = [row for text in lines for row in wanted_rows(text)]
    for index, (row, found) in enumerate(zip(wanted, packet.readings), start=1):
        found = {column: found[column] for column in row}
        if found != row:
            return f"reading {index}: expected {row}, found {found}"
    for row in packet.readings:
        if bool(row["remark"]) != (row["flag"] in ("suspect", "invalid")):
            return f"a remark goes with the flags suspect and invalid, and no other: {row}"
        if row["flag"] == "suspect" and not ("uspect" in packet.info and packet.items("hydro.remark")):
            return f"the summary line or the tree hides the doubt of {row}"
    if len(wanted) != len(packet.readings):
        return f"expected {len(wanted)} readings, found {[(row['code'], row['value']) for row in packet.readings]}"
    return None


def faults(packet, place, assertions, two_passes):
    """Each way in which the packet is not as asserted. What is not asserted of readings and experts must not be."""
    experts, readings, named, found = set(), [], set(), []
    for line, keyword, text in assertions:
        if keyword in ("first", "later"):
            if two_passes != (keyword == "later"):
                continue
            keyword, _, text = text.partition(" ")
        if keyword == "expert":
            experts.update(text.split())
        elif keyword == "reading":
            readings.append(text)
        else:
            named.add(text.split()[0])
            found.append((line, check_field(packet, keyword, text)))
    if experts != {name for name, _ in packet.experts()}:
        found.append((place, f"expected the experts {sorted(experts)}, found {packet.experts()}"))
    found.append((place, check_readings(packet, readings)))
    found += [(place, f"unexpected {name}") for name in FORBIDDEN if name not in named and packet.items(name)]
    if packet.uncovered():
        found.append((place, f"no item covers the bytes at {packet.uncovered()}"))
    return [f"{line}: packet {packet.number}: {fault}" for line, fault in found if fault]
