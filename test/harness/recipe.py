# SPDX-License-Identifier: GPL-2.0-or-later
"""Reads a recipe: the packets of a capture, and what each must show."""

import re
import shlex
from dataclasses import dataclass, field
from datetime import datetime

from harness.carriers import CARRIERS, Link, Record
from harness.seals import seal

TOKEN = re.compile(r'\s*(?:#.*|"((?:[^"\\]|\\.)*)"|<([\w-]+)>|\$(\w+)|@([\w./-]+)(?:\[(\d*):(\d*)\])?|(\|)|\*(\d+)'
                   r'|((?:[0-9A-Fa-f]{2})+)\b)')
ASSERTIONS = ("=", "!", "+", "~", "expert", "reading", "first", "later")
PACKET_GAP = 100_000  # microseconds


class RecipeError(Exception):
    pass


@dataclass
class Statement:
    """An "up" or a "down", with the frames that "and" adds to it."""
    place: str
    case: str
    up: bool
    seal: str
    link: Link
    frames: list = field(default_factory=lambda: [[]])
    assertions: list = field(default_factory=list)  # of (place, keyword, text)
    payload: bytes = b""
    number: int = 0  # of its last packet


class Recipe:
    def __init__(self, path, link_count=0):
        self.path = path
        self.records = []
        self.statements = []
        self.options = []
        self.macros = {}
        self.carrier, self.port, self.seal = "tcp", 8651, path.parent.name
        self.link_count = link_count
        self.open = None
        self.lose = False
        self.do_at("2024-05-20T08:00:00+08:00")
        self.start = self.clock
        self.do_case("")
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines() + ["wait 0"], start=1):
            self.place = f"{path}:{number}"
            try:
                self.read_line(line)
            except (ValueError, KeyError, IndexError, OSError) as error:
                raise RecipeError(f"{self.place}: {error!r}") from None

    def read_line(self, line):
        keyword, _, rest = line.strip().partition(" ")
        if not keyword or keyword.startswith("#"):
            return
        if line[0].isspace() and keyword in ASSERTIONS:
            self.statements[-1].assertions.append((self.place, keyword, re.sub(r"\s+# .*", "", rest).strip()))
        elif line[0].isspace() or keyword == "and":
            if not self.open:
                raise ValueError("bytes outside an up or a down")
            if keyword == "and":
                self.open.frames.append([])
            self.open.frames[-1] += self.tokens(rest if keyword == "and" else line)
        elif hasattr(self, "do_" + keyword):
            self.send()
            is_bytes = keyword in ("up", "down", "let")
            getattr(self, "do_" + keyword)(rest if is_bytes else re.sub(r"\s+# .*", "", rest).strip())
        else:
            raise ValueError(f"unknown keyword '{keyword}'")

    def tokens(self, text):
        tokens, position, text = [], 0, text.rstrip()
        while position < len(text):
            match = TOKEN.match(text, position)
            if not match:
                raise ValueError(f"cannot read '{text[position:].strip()}'")
            position = match.end()
            quoted, placeholder, macro, file, start, end, cut, times, digits = match.groups()
            if quoted is not None:
                tokens.append(quoted.encode().decode("unicode_escape").encode("latin-1"))
            elif macro:
                tokens += self.macros[macro]
            elif file:
                tokens.append((self.path.parent / file).read_bytes()[int(start or 0):int(end) if end else None])
            elif times:
                tokens[-1] *= int(times)
            elif digits or placeholder or cut:
                tokens.append(bytes.fromhex(digits) if digits else placeholder or cut)
        return tokens

    def link(self):
        if self.link_name not in self.links:
            self.link_count += 1
            self.links[self.link_name] = Link(self.carrier, self.link_count, self.port)
        return self.links[self.link_name]

    def record(self, up, data):
        self.records.append(Record(self.link(), up, self.clock, data))
        self.clock += PACKET_GAP

    def send(self):
        statement, self.open = self.open, None
        if not statement:
            return
        cuts = [0]
        for tokens in statement.frames:
            try:
                frame, offsets = seal(statement.seal, tokens, statement.up)
            except (ValueError, OverflowError) as error:
                raise RecipeError(f"{statement.place}: {error}") from None
            cuts += [len(statement.payload) + offset for offset in offsets]
            statement.payload += frame
        for start, end in zip(cuts, cuts[1:] + [None]):
            data = self.link().wrap(statement.up, statement.payload[start:end])
            if not self.lose:
                self.record(statement.up, data)
        if self.lose:
            self.statements.pop()
        statement.number, self.lose = len(self.records), False

    def do_up(self, text, up=True):
        self.open = Statement(self.place, self.case, up, self.seal, self.link())
        self.open.frames[0] += self.tokens(text)
        self.statements.append(self.open)

    def do_down(self, text):
        self.do_up(text, up=False)

    def do_case(self, title):
        self.case, self.links, self.link_name, self.clock = title, {}, "", self.start

    def do_link(self, name):
        self.link_name = name

    def do_connect(self, _):
        self.links.pop(self.link_name, None)
        for up, data in zip((True, False, True), self.link().handshake()):
            self.record(up, data)

    def do_topic(self, topic):
        self.link().topic = topic

    def do_plug(self, product):
        for up, data in zip((False, True), self.link().plug(*(int(part, 16) for part in product.split(":")))):
            self.record(up, data)

    def do_lose(self, _):
        self.lose = True

    def do_carrier(self, text):
        self.carrier, *port = text.split()
        self.port = int(port[0]) if port else 8651
        if self.carrier not in CARRIERS:
            raise ValueError(f"the carriers are {', '.join(CARRIERS)}")

    def do_seal(self, name):
        self.seal = name

    def do_option(self, text):
        self.options += shlex.split(text)

    def do_let(self, text):
        name, _, rest = text.partition(" ")
        self.macros[name] = self.tokens(rest)

    def do_at(self, text):
        time = datetime.fromisoformat(text)
        if not time.tzinfo:
            raise ValueError("a time needs its offset, as in 2024-05-20T08:00:00+08:00")
        self.clock = round(time.timestamp() * 1e6)

    def do_wait(self, seconds):
        self.clock += round(float(seconds) * 1e6)
