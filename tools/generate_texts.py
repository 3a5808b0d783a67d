# SPDX-License-Identifier: GPL-2.0-or-later
"""Turns common/texts into C, and refuses a text that is missing, unused or unlike its English: generate_texts.py FOLDER

docs/architecture.md describes the tables.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Optional

ROOT = Path(__file__).resolve().parents[1]
REMEDIES = "remedies.tsv"
# The functions that translate their own arguments, and which of those, from 0.
SPEAKERS = {
    "_": [0], "N_": [0], "P_": [0],
    "fail": [1], "fail_to": [1], "output_print": [1], "terminal_progress": [1], "terminal_tell": [0],
    "hydro_expert_format": [3], "hydro_frame_fault": [3], "hydro_remark": [3], "hydro_frame_doubt": [1],
    "hydro_add_bad_reading": [2, 3], "hydro_add_bad_value": [2, 3], "hydro_add_bad_time": [3], "hydro_add_missing": [2],
    "hydro_label": [1], "hydro_register_own_field": [1], "add_field": [1],
    "log_fail": [1], "log_notice": [2], "log_warn": [2],
    "sl427_expert": [3], "sl427_flag_code": [1, 3], "remark": [2],
    "sl812_expect": [1], "sl812_fail_short": [1], "sl812_finish": [1], "sl812_take": [2],
    "expect_key": [2], "flag_damage": [3], "flag_misfit": [2], "flag_range": [3],
}
LITERAL = r'"(?:[^"\\\n]|\\.)*"'
TEXT = rf"{LITERAL}(?:\s*{LITERAL})*"
TOKEN = re.compile(rf"/\*.*?\*/|{TEXT}|'(?:[^'\\]|\\.)*'|\w+|[(){{}},]", re.DOTALL)
FIELD = re.compile(rf"\{{\s*({TEXT}),\s*{LITERAL},\s*FT_")
EXPERT = re.compile(rf"({LITERAL})\)?,\s*PI_\w+,\s*PI_(\w+),\s*({TEXT}),\s*EXPFILL")
FINDING = re.compile(r'"(finding\.\w+|capture\.truncated)"')
PLACEHOLDER = re.compile(r"%[-+ #0]*[\d*]*(?:\.[\d*]+)?[hlz]*[a-zA-Z%]")
CLAUSE = re.compile(r" \((?!of )[^()]*\)$")


def joined(literals: str) -> str:
    return "".join(part[1:-1] for part in re.findall(LITERAL, literals))


def spoken_in(source: str) -> Iterator[str]:
    """Every text of a C file that is translated, with its escapes as they are."""
    calls: list[tuple[str, int]] = []
    last = ""
    for token in TOKEN.findall(source):
        if token in ("(", "{"):
            calls.append((last if token == "(" else "", 0))
        elif token in (")", "}"):
            del calls[-1:]
        elif token == "," and calls:
            calls[-1] = (calls[-1][0], calls[-1][1] + 1)
        elif token[0] == '"' and calls and calls[-1][1] in SPEAKERS.get(calls[-1][0], []):
            yield joined(token)
        last = token
    yield from map(joined, FIELD.findall(source))
    yield from (joined(summary) for _, _, summary in EXPERT.findall(source))


def has_words(text: str) -> bool:
    bare = PLACEHOLDER.sub("", text).replace("\\n", "")
    return bool(re.search("[A-Za-z]{2}", bare)) and not re.search("[\u4e00-\u9fff]", bare)


def rows_of(path: Path, width: int) -> Iterator[tuple[str, list[str]]]:
    """A cell that starts or ends with a space stands in quotes."""
    for number, line in enumerate(path.read_text(encoding="utf-8").split("\n"), start=1):
        if line and not line.startswith("# "):
            cells = [cell[1:-1] if re.fullmatch(LITERAL, cell) else cell for cell in line.split("\t")]
            if len(cells) != width or not all(cells):
                raise SystemExit(f"{path}:{number}: expected {width} cells")
            yield f"{path}:{number}", cells


def unlikeness(english: str, chinese: str) -> Optional[str]:
    """Windows' printf cannot take its arguments in another order. %.0s leaves out the ending of a plural."""
    if PLACEHOLDER.findall(english) != PLACEHOLDER.findall(chinese.replace("%.0s", "%s")):
        return "its placeholders differ"
    if re.search(r" \((%s|[^()]*\d[^()]*)\)$", english) and CLAUSE.search(english) and not CLAUSE.search(chinese):
        return "it must end with the clause too, in ASCII brackets after a space"
    if english.count("\\n") != chinese.count("\\n"):
        return "its lines differ"
    return None


def read(paths: list[Path], width: int, wanted: dict[str, str], faults: list[str]) -> dict[str, list[str]]:
    """`wanted` has the file that needs each key."""
    table: dict[str, list[str]] = {}
    for path in paths:
        for place, cells in rows_of(path, width):
            fault = ("it stands twice" if cells[0] in table else "no source has it" if cells[0] not in wanted
                     else unlikeness(cells[-2], cells[-1]))
            faults += [f"{place}: {fault}: {cells[0]}"] if fault else []
            table[cells[0]] = cells
    faults += [f"{file}: no {'remedy' if width > 2 else 'Chinese'} for\t{key}" for key, file in wanted.items()
               if key not in table]
    return table


def entries(table: dict[str, list[str]], form: str) -> str:
    """In the order of strcmp."""
    keys = sorted(table, key=lambda key: key.encode().decode("unicode_escape"))
    return "".join("    " + form.format(*(f'"{cell}"' for cell in table[key])) + ",\n" for key in keys)


def main(folder: str, root: Path = ROOT) -> int:
    texts: dict[str, str] = {}
    kinds: dict[str, str] = {}
    for path in sorted(path for top in ("common", "plugins", "programs") for path in root.glob(f"{top}/*/*.[ch]")):
        source, name = path.read_text(encoding="utf-8"), path.relative_to(root).as_posix()
        texts.update((text, name) for text in spoken_in(source) if has_words(text) and text not in texts)
        kinds.update((joined(kind), name) for kind, severity, _ in EXPERT.findall(source) if severity != "CHAT")
        kinds.update((kind, name) for kind in FINDING.findall(source))

    faults: list[str] = []
    tables = sorted(root.glob("common/texts/*.tsv"))
    chinese = read([path for path in tables if path.name != REMEDIES], 2, texts, faults)
    remedies = read([path for path in tables if path.name == REMEDIES], 3, kinds, faults)
    if faults:
        print("\n".join(faults), file=sys.stderr)
        return 1
    header = Path(folder, "texts.h")
    content = ("/* Generated from common/texts. Do not edit. */\n"
               "typedef struct {\n    const char *kind;\n    hydro_text_t text;\n} remedy_t;\n\n"
               f"static const hydro_text_t texts[] = {{\n{entries(chinese, '{{{}, {}}}')}}};\n\n"
               f"static const remedy_t remedies[] = {{\n{entries(remedies, '{{{}, {{{}, {}}}}}')}}};\n")
    header.parent.mkdir(parents=True, exist_ok=True)
    if not header.exists() or header.read_text(encoding="utf-8") != content:  # or every change would compile it anew
        header.write_text(content, encoding="utf-8")
    Path(folder, "checked").touch()
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
