# SPDX-License-Identifier: GPL-2.0-or-later
"""The command line."""

import codecs
import io
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Optional

from hydrowire import VERSION, Failure, inputs, options, tshark
from hydrowire.check import check, counted
from hydrowire.doctor import doctor
from hydrowire.gui import gui

USAGE = """\
usage: hydrowire COMMAND ...

  decode INPUT                 one line a packet; -V for the tree
  readings INPUT               every measured value as CSV
      [--json] [--unique] [--filter FILTER] [--output FILE]
  stations INPUT               health per station, the worst first
      [--json] [--filter FILTER]
  check INPUT...               departures from the standards
      [--strict] [--ignore KIND] [--junit FILE]
  images INPUT DIR             saves the pictures
  convert INPUT OUT.pcapng     a log as a capture that opens with no settings
  gui [INPUT]                  Wireshark with the plugin and our profile
  tshark ...                   tshark with the plugin, and no other setting changed
  doctor                       whether the plugin loads, and if not, why
  --version

INPUT is a capture, a debugging tool's log, a raw dump, hex, or - for standard input.
Other options go to tshark. The exit status is 2 for bad usage or an input with no
frame of ours, and 1 if check finds an error or doctor a problem.

examples:
  hydrowire decode '68 08 68 B0 32 01 15 07 00 02 F0 A5 16' -V
  hydrowire decode centre.pcapng -Y 'sl812.element.z > 12.5'
  hydrowire readings sscom.txt --output levels.csv
  hydrowire check --strict --junit report.xml captures/*.pcapng
"""


def decode(words: list[str]) -> int:
    arguments = options.parse(words)
    with inputs.opened(arguments.input("decode", arguments.words)) as source:
        # Only a second pass can point to an answer, or tell that a transfer never ends.
        tshark.read(source, [*(["-2"] if source.rereadable else []), *arguments.tshark]).verify(source)
    return 0


def report(name: str, arguments: options.Arguments, output: Optional[IO[bytes]] = None) -> None:
    selection = arguments.last("--filter")
    option = ",".join(["hydro", name, *(word for word in ("json", "unique") if f"--{word}" in arguments.ours),
                       *([f"({selection})"] if selection else [])])
    with inputs.opened(arguments.input(name, arguments.words)) as source:
        # What a log's last line leaves unfinished is judged only in a second pass. A capture is streamed.
        passes = ["-2"] if source.is_log else []
        tshark.read(source, [*passes, "-q", "-z", option, *arguments.tshark], output).verify(source)


def readings(words: list[str]) -> int:
    arguments = options.parse(words, ["--json", "--unique"], ["--filter", "--output"])
    path = arguments.last("--output")
    if not path:
        report("readings", arguments)
        return 0
    options.refuse_to_overwrite(path, arguments.words)
    # A run that gives no row must not cost the file of an earlier one.
    with tempfile.TemporaryFile() as rows:
        try:
            report("readings", arguments, rows)
        except Failure:
            rows.seek(0)
            if rows.readline() and rows.readline():
                save(rows, path, "--json" in arguments.ours)
            raise
        save(rows, path, "--json" in arguments.ours)
    return 0


def save(rows: IO[bytes], path: str, is_json: bool) -> None:
    rows.seek(0)
    with options.created(path) as file:
        file.write(b"" if is_json else codecs.BOM_UTF8)  # without it, Excel reads the local code page
        shutil.copyfileobj(rows, file)


def stations(words: list[str]) -> int:
    report("stations", options.parse(words, ["--json"], ["--filter"]))
    return 0


def images(words: list[str]) -> int:
    arguments = options.parse(words)
    if len(arguments.words) < 2:
        raise Failure("images needs an INPUT and a folder")
    folder = arguments.words[-1]
    with inputs.opened(arguments.input("images", arguments.words[:-1])) as source:
        os.makedirs(folder, exist_ok=True)
        before = set(os.listdir(folder))
        outcome = tshark.read(source, ["-q", "--export-objects", f"hydro,{folder}", *arguments.tshark])
        names = sorted(set(os.listdir(folder)) - before)
        for name in names:
            print(os.path.join(folder, name))
        outcome.verify(source)
    incomplete = sum(name.endswith(".incomplete") for name in names)
    print(f"hydrowire: {counted(len(names) - incomplete, 'whole picture')}, {incomplete} incomplete", file=sys.stderr)
    return 0


def convert(words: list[str]) -> int:
    arguments = options.parse(words)
    if len(arguments.words) < 2:
        raise Failure("convert needs an INPUT and the name of the capture to write")
    name, output = arguments.input("convert", arguments.words[:-1]), arguments.words[-1]
    if inputs.is_input(name, output):
        raise Failure(f"{output} is the input: give the capture another name")
    if os.path.exists(output) and not os.path.isfile(output):
        raise Failure(f"cannot write {output}: it is not a regular file")
    # All of it, or nothing.
    target = os.path.realpath(output)
    partial = os.path.join(os.path.dirname(target), f".hydrowire-{secrets.token_hex(8)}")
    with inputs.opened(name) as source:
        if not source.is_log:
            raise Failure(f"{source.name} is a capture already, and needs no conversion")
        try:
            with open(partial, "xb") as file:
                outcome = tshark.read(source, ["-F", "pcapng", "-w", "-", *arguments.tshark], file, dissects=False)
            outcome.verify(source)
            os.replace(partial, target)
        except OSError as error:
            raise Failure(f"cannot write {output}: {error.strerror}") from None
        finally:
            with suppress(OSError):
                os.remove(partial)
    return 0


COMMANDS: dict[str, Callable[[list[str]], int]] = {
    "decode": decode, "readings": readings, "stations": stations, "check": check, "images": images,
    "convert": convert, "gui": gui, "tshark": tshark.run, "doctor": doctor,
}


def main(words: list[str]) -> int:
    name, *rest = words or [""]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack Chinese
    if name in ("-h", "--help", "help") or (name in COMMANDS and name != "tshark" and {"-h", "--help"} & set(rest)):
        print(USAGE, end="")
        return 0
    if name == "--version":
        print(f"hydrowire {VERSION}")
        return 0
    try:
        if name not in COMMANDS:
            raise Failure((f"unknown command '{name}'" if name else "no command given") + "\n" + USAGE.rstrip())
        return COMMANDS[name](rest)
    except BrokenPipeError:  # the reader had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (Failure, OSError) as failure:
        print(f"hydrowire: {failure}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
