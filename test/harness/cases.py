# SPDX-License-Identifier: GPL-2.0-or-later
"""Checks recipes, or with --refresh rewrites their captures and golden files: cases.py [--refresh] [RECIPE...]"""

import difflib
import re
import sys
from pathlib import Path

from harness import PCAPS, assertions, carriers, dissection
from harness.recipe import Recipe, RecipeError


def transcript(recipe, packets):
    """The golden file: the summary line and the expert messages of each packet of ours."""
    cases = {statement.number: statement.case for statement in recipe.statements}
    lines, title = [], ""
    for packet in packets:
        case = cases[min((number for number in cases if number >= packet.number), default=max(cases))]
        if case != title:
            title = case
            lines.append(f"# {title}")
        if any(packet.items(name) for name in dissection.OURS):
            # Before 4.6, Wireshark's CoAP dissector adds the token, the path and a mark of resending to our summary.
            info = re.sub(r"(, TKN:\w+)?(, /\S*)?( \[Retransmission])?$", "", packet.info, count=1)
            info = info if packet.items("coap") else packet.info
            lines.append(f"{packet.number} {packet.protocol} {info}")
            lines += [f"    {name}: {message}" for name, message in packet.experts()]
    return "".join(line.rstrip() + "\n" for line in lines)


def check_pass(recipe, packets, two_passes):
    statements = {statement.number: statement for statement in recipe.statements}
    faults = []
    for packet in packets:
        statement = statements.get(packet.number)
        if statement:
            faults += assertions.faults(packet, statement.place, statement.assertions, two_passes)
        elif packet.readings:
            faults.append(f"{recipe.path}: packet {packet.number} has readings, but ends no frame")
    return faults


def check(path, refresh):
    recipe = Recipe(path)
    capture, golden = path.with_suffix(".pcapng"), path.with_suffix(".expected")
    made = carriers.capture(recipe.records)
    if refresh:
        capture.write_bytes(made)
    elif not capture.exists() or capture.read_bytes() != made:
        return [f"{capture} is not what its recipe makes; run tools/test --refresh"]

    faults = check_pass(recipe, dissection.dissect(capture, *recipe.options), False)
    packets = dissection.dissect(capture, "-2", *recipe.options)
    faults += [fault + " (with -2)" for fault in check_pass(recipe, packets, True) if fault not in faults]

    old, new = golden.read_text(encoding="utf-8") if golden.exists() else "", transcript(recipe, packets)
    difference = "".join(difflib.unified_diff(old.splitlines(True), new.splitlines(True), str(golden), "now", n=1))
    if refresh:
        golden.write_text(new, encoding="utf-8")
        print(difference, end="")
    elif difference:
        faults.append(difference)
    return faults


def main(arguments):
    paths = [Path(argument) for argument in arguments if argument != "--refresh"] or sorted(PCAPS.rglob("*.recipe"))
    faults = []
    for path in paths:
        try:
            faults += check(path, "--refresh" in arguments)
        except (RecipeError, OSError) as error:
            faults.append(str(error))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
