# SPDX-License-Identifier: GPL-2.0-or-later
"""Takes our own options and the inputs out of a command line. The rest goes to tshark."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import BinaryIO

from hydrowire import Failure

# The options of tshark that take a value, which must not be taken for INPUT.
TSHARK_VALUES = {f"-{letter}" for letter in "cCdeEFHjJKMNoORStTuUwWXYz"} | {
    "--enable-protocol", "--disable-protocol", "--enable-heuristic", "--disable-heuristic", "--export-objects",
    "--display-filter", "--read-filter", "--hexdump", "--log-level", "--temp-dir",
}


@dataclass
class Arguments:
    words: list[str] = field(default_factory=list)
    ours: dict[str, list[str]] = field(default_factory=dict)
    tshark: list[str] = field(default_factory=list)

    def last(self, option: str) -> str:
        return self.ours.get(option, [""])[-1]

    def inputs(self, command: str, words: list[str]) -> list[str]:
        """Hex that was typed without quotes is one input."""
        if not words:
            raise Failure(f"{command} needs an INPUT: a capture, a log, hex, or - for standard input")
        typed = all(re.fullmatch(r"(0[xX]|[0-9A-Fa-f,\s-])+", word) and word != "-" and not os.path.exists(word)
                    for word in words)
        return [" ".join(words)] if typed else words

    def input(self, command: str, words: list[str]) -> str:
        first, *others = self.inputs(command, words)
        if others:
            raise Failure(f"{command} takes one INPUT, but '{others[0]}' is a second")
        return first


def parse(words: list[str], flags: Collection[str] = (), valued: Collection[str] = ()) -> Arguments:
    arguments = Arguments()
    rest = iter(words)
    for word in rest:
        name, equals, value = word.partition("=")
        if word == "--":
            arguments.words += rest
        elif word in flags:
            arguments.ours[word] = [""]
        elif name in valued:
            value = value if equals else next(rest, "")
            if not value:
                raise Failure(f"{name} needs a value")
            arguments.ours.setdefault(name, []).append(value)
        elif word in TSHARK_VALUES:
            following = next(rest, None)
            if following is None:
                raise Failure(f"{word} needs a value")
            arguments.tshark += [word, following]
        else:
            (arguments.tshark if word.startswith("-") and word != "-" else arguments.words).append(word)
    return arguments


def refuse_to_overwrite(output: str, inputs: Collection[str]) -> None:
    if os.path.exists(output) and any(os.path.exists(path) and os.path.samefile(path, output) for path in inputs):
        raise Failure(f"{output} is an input, and would be overwritten")


def created(path: str) -> BinaryIO:
    try:
        return open(path, "wb")
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None
