# SPDX-License-Identifier: GPL-2.0-or-later
"""Lists the public interface as the plugin registers it: reference.py (manual | interface)."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

COMMAND = Path(os.environ["HYDROWIRE_PLUGIN_DIR"]).parent / "bin/hydrowire"
TOUR = Path(__file__).parents[1] / "test/pcaps/tour.pcapng"
PROTOCOLS = ("hydro", "sl812", "sl427", "hj212", "joyo", "ches", "sdi12", "mbascii", "mbserial", "dtu")
OURS = re.compile(rf"({'|'.join(PROTOCOLS)})(\.|$)")
# HJ 212 has a field for each factor and each statistic. They are listed apart, not as thousands of rows.
FACTOR = re.compile(r"(hj212\.[a-z]?\d\w*)\.(\w+)$")
TYPES = {"FT_DOUBLE": "number", "FT_ABSOLUTE_TIME": "time", "FT_RELATIVE_TIME": "seconds", "FT_FRAMENUM": "frame"}
HEAD = """\
# Reference

Every preference, expert item and field. `tools/test --refresh` generates this page from the plugin.
A released name keeps its meaning and its type."""


def run(*arguments: str) -> str:
    with tempfile.TemporaryDirectory() as empty:
        environment = {**os.environ, "WIRESHARK_CONFIG_DIR": empty, "LANGUAGE": "en"}
        done = subprocess.run([str(COMMAND), *arguments], env=environment, capture_output=True, check=True)
        return done.stdout.decode()


def ask(*arguments: str) -> str:
    return run("tshark", *arguments)


def rows_of(report: str) -> list[list[str]]:
    return [line.split("\t") for line in ask("-G", report).splitlines()]


class Plugin:
    def __init__(self) -> None:
        rows = [row for row in rows_of("fields") if OURS.match(row[2])]
        self.titles = {row[2]: row[1] for row in rows if row[0] == "P"}
        rows = [row for row in rows if row[0] == "F"]
        # Wireshark lists an expert item as a field with neither a type nor a description.
        self.experts = {name: label for _, label, name, kind, *_, description in rows
                        if kind == "FT_NONE" and not description and not name.endswith(".fragments")}
        self.fields = {name: (TYPES.get(kind, kind[3:].lower()), label) for _, label, name, kind, *_ in rows
                       if name not in self.experts and not FACTOR.match(name)}
        products = [(match[1], match[2], row) for row in rows if (match := FACTOR.match(row[2]))]
        self.factors = {factor: row[-1] for factor, _, row in products}
        self.statistics = {statistic: row[1] for _, statistic, row in products}
        if sum(row[3] == "FT_DOUBLE" for *_, row in products) != len(self.factors) * len(self.statistics):
            raise SystemExit("Not every factor of HJ 212 has a number for every statistic")
        # Above a preference stand its description, and then what it takes.
        blocks = re.findall(r"^# (.*)\n(?:# .*\n)*#([\w.]+): (.*)", ask("-G", "defaultprefs"), re.MULTILINE)
        self.preferences = {name: (default, description) for description, name, default in blocks if OURS.match(name)}


def table(titles: list[str], prefix: str, entries: Mapping[str, Sequence[str]]) -> Iterator[str]:
    rows = [[f"`{name}`", *cells] for name, cells in sorted(entries.items()) if name.startswith(prefix)]
    if rows:
        yield ""
        for row in [titles, ["---"] * len(titles), *rows]:
            yield "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"


def manual(plugin: Plugin) -> Iterator[str]:
    yield HEAD
    for protocol in PROTOCOLS:
        yield f"\n## `{protocol}`: {plugin.titles[protocol]}"
        yield from table(["Preference", "Default", "Meaning"], protocol, plugin.preferences)
        yield from table(["Expert item", "Meaning"], protocol, {name: [text] for name, text in plugin.experts.items()})
        yield from table(["Field", "Type", "Meaning"], protocol, plugin.fields)
    yield "\n## Factors of HJ 212\n\nEach factor has a numeric field for each statistic, such as `hj212.w01018.rtd`."
    yield from table(["Statistic", "Meaning"], "", {name: [text] for name, text in plugin.statistics.items()})
    yield from table(["Factor", "Meaning"], "", {name: [text] for name, text in plugin.factors.items()})


def interface(plugin: Plugin) -> Iterator[str]:
    yield from (f"protocol {name}" for name in plugin.titles)
    yield from (f"field {name} {kind}" for name, (kind, _) in plugin.fields.items())
    yield from (f"factor {name}" for name in plugin.factors)
    yield from (f"statistic {name}" for name in plugin.statistics)
    yield from (f"expert {name}" for name in plugin.experts)
    yield from (f"preference {name}" for name in plugin.preferences)
    yield from (f"heuristic {row[0]} {row[1]}" for row in rows_of("heuristic-decodes") if OURS.match(row[1]))
    usage = run("--help")
    yield from (f"command {name}" for name in re.findall(r"(?m)^  (?!hydrowire)([a-z]+) ", usage))
    yield from (f"option {name}" for name in re.findall(r"(?<= |\[)--\w+", usage))
    for report in ("readings", "stations", "check"):
        first = ask("-r", str(TOUR), "-q", "-z", f"hydro,{report},json").splitlines()[0]
        yield from (f"column {report} {index + 1} {name}" for index, name in enumerate(json.loads(first)))


if __name__ == "__main__":
    lines = manual(Plugin()) if sys.argv[1] == "manual" else iter(sorted(set(interface(Plugin()))))
    sys.stdout.buffer.write("".join(line + "\n" for line in lines).encode())
