# SPDX-License-Identifier: GPL-2.0-or-later
"""What a file for Windows may import, and the check that it imports nothing else.

    imports.py list FOLDER SERIES PACKAGE...   writes a .def for each DLL of the installer, from Debian's packages
    imports.py check FOLDER FILE...            a plugin against those; any other file against Windows' own DLLs
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# Debian's libraries, and their names in Wireshark's installer.
DLLS = {"libwireshark": "libwireshark.dll", "libwiretap": "libwiretap.dll", "libwsutil": "libwsutil.dll",
        "libglib-2.0": "glib-2.0-0.dll", "libgcrypt": "libgcrypt-20.dll"}
# A plugin must load in the first release of its series, and 4.0.0 came with no older ones than these.
OLDEST = {"libglib-2.0": (2, 68), "libgcrypt": (1, 10)}
# The UCRT, which the installer's build uses too. So both have the same errno, FILE and jmp_buf.
OF_WINDOWS = re.compile(r"api-ms-win-crt-\w+-l1-1-0\.dll|kernel32\.dll")
OF_WINDOWS_FOR_PROGRAMS = re.compile(r"(advapi32|cfgmgr32|ntdll|ole32|setupapi|shell32|user32|ws2_32)\.dll")
# Exported, but not the same to MinGW and to MSVC.
UNSAFE = {"g_stat": "its struct differs", "g_lstat": "its struct differs"}


def run(*words: str | Path) -> str:
    return subprocess.run(words, capture_output=True, encoding="utf-8", check=True).stdout


def ages_in(symbols: str) -> dict[str, tuple[int, ...]]:
    """The release that brought each symbol, by the `symbols` file of a package."""
    return {name: tuple(map(int, version.split(".")))
            for name, version in re.findall(r"(?m)^ (\w+)@\S+ (?:\d+:)?(\d+(?:\.\d+)*)", symbols)}


def exports_of(library: Path, ages: dict[str, tuple[int, ...]], first: tuple[int, ...]) -> Iterator[str]:
    for kind, name in re.findall(r"(?m)^\w+ ([TDBR]) (\w+)", run("nm", "--dynamic", "--defined-only", library)):
        if ages.get(name, ())[:3] <= (*first, 0):
            yield name if kind == "T" else f"{name} DATA"


def write_lists(folder: Path, series: str, packages: list[str]) -> None:
    for package in packages:
        with tempfile.TemporaryDirectory() as temporary:
            tree = Path(temporary, "tree")
            run("dpkg-deb", "--raw-extract", package, tree)
            symbols = "".join(path.read_text(encoding="utf-8") for path in tree.glob("DEBIAN/symbols"))
            for name, dll in DLLS.items():
                first = OLDEST.get(name, tuple(map(int, series.split("."))))
                for library in tree.rglob(f"{name}.so.*.*"):
                    lines = [f'LIBRARY "{dll}"', "EXPORTS", *exports_of(library, ages_in(symbols), first), ""]
                    (folder / f"{name}.def").write_text("\n".join(lines), encoding="utf-8")


def read_lists(folder: Path) -> dict[str, set[str]]:
    return {dll: {line.split()[0] for line in (folder / f"{name}.def").read_text(encoding="utf-8").splitlines()[2:]}
            for name, dll in DLLS.items()}


def imports_in(headers: str) -> dict[str, list[str]]:
    """From what objdump prints. A symbol that is imported by its number has the name <none>."""
    tables = re.findall(r"DLL Name: (\S+)\n.*\n((?:\t.+\n)*)", headers)
    imports: dict[str, list[str]] = {}
    for dll, table in tables:
        imports.setdefault(dll.lower(), []).extend(line.split()[-1] for line in table.splitlines())
    return imports


def faults(headers: str, exports: dict[str, set[str]] | None) -> Iterator[str]:
    """`exports` are those that a plugin may use, or None for a program."""
    imports = imports_in(headers)
    for dll, names in imports.items():
        if exports and dll in exports:
            yield from (f"{dll} does not export {name} in this series" for name in names if name not in exports[dll])
            yield from (f"{name} must not be used: {UNSAFE[name]}" for name in names if name in UNSAFE)
        elif not OF_WINDOWS.fullmatch(dll) and (exports or not OF_WINDOWS_FOR_PROGRAMS.fullmatch(dll)):
            yield f"it needs {dll}, which is not there"
    if not imports.get("libwireshark.dll" if exports else "kernel32.dll"):
        yield "its imports cannot be read"
    # MSVC's longjmp unwinds the stack, through our frames too.
    if exports and not re.search(r"(?m)^Entry 3 \w+ 0*[1-9a-f]\w* Exception Directory", headers):
        yield "it has no tables to unwind its frames by"


def main(arguments: list[str]) -> int:
    folder = Path(arguments[1])
    if arguments[0] == "list":
        write_lists(folder, arguments[2], arguments[3:])
        return 0
    found = [f"{file}: {fault}" for file in arguments[2:]
             for fault in faults(run("x86_64-w64-mingw32ucrt-objdump", "--private-headers", file),
                                 read_lists(folder) if file.endswith(".dll") else None)]
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
