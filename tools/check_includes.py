# SPDX-License-Identifier: GPL-2.0-or-later
"""Refuses a circle of includes, and an include against the direction: check_includes.py [ROOT]

A source file and the header of its name are one unit. What a unit defines is declared in its own header and in no
other, so that the includes show every call between units.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# The way of a byte. Each may include those after it.
COMMON = ["common/stream", "common/links", "common/frame", "common/tables", "common/codecs", "common"]
PROGRAMS = [["programs/command", "programs/inputs", "programs/running", "programs/base", "common/codecs"],
            ["programs/serial", "programs/base", "common/codecs"]]
ENTRY = "plugins/hydro"  # the one folder of plugins that may include the others
WITHOUT_HEADER = {"plugins/hydro/plugin", "programs/command/main", "programs/serial/main"}  # entry points
SYSTEM = re.compile(r"_(posix|windows)$")  # such a file is one side of the header without that word

INCLUDE = re.compile(r'^\s*#\s*include\s+["<]((?:common|plugins|programs|\.\.?)/[^">]+|\w+)\.h[">]', re.MULTILINE)
# A function or a variable, at the start of a line, that is not static.
DEFINITION = re.compile(r"^(?!static\b|typedef\b|enum\b|extern\b)\w[\w *]*?[ *](\w+)(?:\(|\[| =|;)", re.MULTILINE)
BARE = re.compile(r"^\s*#\s*(?:include|pragma)\b.*", re.MULTILINE)
COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)


def folder_of(unit: str) -> str:
    return unit.rpartition("/")[0]


def may_include(folder: str, other: str) -> bool:
    if folder == other:
        return True
    if folder.startswith("plugins/"):
        return other in COMMON or (folder == ENTRY and other.startswith("plugins/"))
    return any(folder in order and other in order[order.index(folder):] for order in (COMMON, *PROGRAMS))


def includes_of(root: Path, name: str, text: str) -> Iterator[str]:
    """However they are spelt: from the root, or from the file's own folder."""
    for spelling in INCLUDE.findall(text):
        for base in (root, root / folder_of(name)):
            if (base / f"{spelling}.h").exists():
                yield (base / spelling).resolve().relative_to(root.resolve()).as_posix()
                break


def check_declarations(unit: str, source: str, texts: dict[str, str]) -> Iterator[str]:
    for symbol in DEFINITION.findall(source):
        declaration = re.compile(rf"^\w[\w *]*[ *]{symbol}[(\[;]", re.MULTILINE)
        headers = [name for name, text in texts.items()
                   if name.endswith(".h") and symbol in text and declaration.search(text)]
        if headers != [f"{unit}.h"]:
            yield f"{unit}.c: {symbol} must be declared in {unit}.h alone; it is in {', '.join(headers) or 'no header'}"


def faults(root: Path) -> Iterator[str]:
    texts = {path.relative_to(root).as_posix(): COMMENT.sub("", path.read_text(encoding="utf-8"))
             for top in ("common", "plugins", "programs") for path in sorted((root / top).rglob("*.[ch]"))}
    graph: dict[str, set[str]] = {}
    for name, text in texts.items():
        unit = SYSTEM.sub("", name[:-len(".c")])
        if name.startswith("common/") and folder_of(unit) not in COMMON:
            yield f"{name}: its folder has no place in the order of {Path(__file__).name}"
        if INCLUDE.search(text) and not BARE.sub("", text).strip():
            yield f"{name}: it only includes other headers, which hides who calls whom"
        if name.endswith(".c") and unit not in WITHOUT_HEADER:
            yield from check_declarations(unit, text, texts)
        for other in set(includes_of(root, name, text)) - {unit}:
            graph.setdefault(unit, set()).add(other)
            if not may_include(folder_of(unit), folder_of(other)):
                yield f"{name}: includes {other}.h, against the direction (docs/architecture.md)"
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield "a circle of includes: " + " → ".join(reversed(error.args[1]))


def main(arguments: list[str]) -> int:
    found = list(faults(Path(arguments[0]) if arguments else Path(__file__).resolve().parents[1]))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
