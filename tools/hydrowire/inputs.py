# SPDX-License-Identifier: GPL-2.0-or-later
"""Turns whatever INPUT names into a file that tshark reads."""

import gzip
import itertools
import os
import re
import secrets
import stat
import tempfile
import threading
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Optional

from hydrowire import Failure

BLOCK = 1 << 16
MAGIC_LENGTH = 8
GZIP = b"\x1f\x8b\x08"
PCAP_MAGICS = [bytes.fromhex(magic) for magic in ("a1b2c3d4", "a1b23c4d", "a1b2cd34")]
CAPTURE_MAGICS = (
    *PCAP_MAGICS, *(magic[::-1] for magic in PCAP_MAGICS),
    b"\n\r\r\n",  # pcapng
    GZIP, b"\x28\xb5\x2f\xfd", b"\x04\x22\x4d\x18",  # and Zstandard and LZ4, which Wireshark unpacks
    b"snoop\0", b"btsnoop\0", b"GMBU", b"RTSS", b"XCP\0", b"TRSNIFF ", b"\x7fver", b"iptrace ", b"Observer", b"\x05VNF",
)
# Wireshark would take a log of JSON for a file of its own kind.
AS_LOG = ["-X", "read_format:Log of monitoring stations"]
NO_DIGITS = str.maketrans("0123456789", "ghijklmnop")  # a date in a file's name would count
# An argument that is data, if faulty data, rather than the name of a file.
TYPED = re.compile(r"##\d{4}[A-Z]|(?:\b[0-9A-F]{2}H?[ ,，]+){4}|(?:0x[0-9A-F]{1,2}\W+){3}|(?:\\x[0-9A-F]{2}){3}"
                   r"|\A(?!\d{4}-\d\d?-\d\d?\Z)(?:[\s,:_-]*(?:0x)?[0-9A-F]{2})+\W*\Z"
                   r"|\A(?!\d*\Z)[^./]*[0-9A-F]{16}[^./]*\Z", re.IGNORECASE)


@dataclass(frozen=True)
class Input:
    path: str  # for tshark -r
    name: str  # for messages
    rereadable: bool
    is_log: bool = False

    @property
    def sought(self) -> str:
        """What was looked for, should no frame be found."""
        return "looked in the bytes that it spells" if self.is_log else "looked on TCP, UDP, serial and USB links"


@dataclass
class Source:
    name: str
    blocks: Iterator[bytes]
    is_capture: bool = False
    size: Optional[int] = None  # of a regular file that has a name


def read_blocks(descriptor: int, name: str) -> Iterator[bytes]:
    """Unbuffered, so that a live capture is not held back."""
    try:
        while block := os.read(descriptor, BLOCK):
            yield block
    except OSError as error:
        raise Failure(f"cannot read {name}: {error.strerror}") from None


def unpacked_head(path: str) -> bytes:
    try:
        with gzip.open(path) as file:
            return file.read(MAGIC_LENGTH)
    except (OSError, EOFError, zlib.error) as error:
        raise Failure(f"cannot unpack {path}: {error}") from None


def examine(name: str, blocks: Iterator[bytes], size: Optional[int] = None) -> Source:
    head = b""
    while len(head) < MAGIC_LENGTH and (block := next(blocks, b"")):
        head += block
    if not head:
        raise Failure(f"{name} is empty")
    magic = unpacked_head(name) if head.startswith(GZIP) and size is not None else head
    return Source(name, itertools.chain([head], blocks), magic.startswith(CAPTURE_MAGICS), size)


def typed_hex(argument: str, error: OSError) -> Source:
    text = argument.encode(errors="replace")
    if os.path.lexists(argument) or not TYPED.search(argument):
        raise Failure(f"cannot read {argument}: {error.strerror}") from None
    return Source("the argument", iter([text]))


@contextmanager
def source_of(argument: str) -> Iterator[Source]:
    with ExitStack() as stack:
        if argument == "-":
            source = examine("standard input", read_blocks(os.dup(0), "standard input"))
        else:
            try:
                descriptor = stack.enter_context(open(argument, "rb", buffering=0)).fileno()
            except OSError as error:
                source = typed_hex(argument, error)
            else:
                status = os.fstat(descriptor)
                size = status.st_size if stat.S_ISREG(status.st_mode) else None
                source = examine(argument, read_blocks(descriptor, argument), size)
        yield source


def feed_standard_input(blocks: Iterable[bytes]) -> None:
    """What was read from a pipe cannot be put back, so tshark inherits a new pipe that has it all."""
    reading, writing = os.pipe()
    os.dup2(reading, 0)
    os.close(reading)

    def feed() -> None:
        with suppress(OSError, Failure), open(writing, "wb") as pipe:
            for block in blocks:
                pipe.write(block)
                pipe.flush()

    threading.Thread(target=feed, daemon=True).start()


@contextmanager
def opened(argument: str) -> Iterator[Input]:
    with source_of(argument) as source, ExitStack() as stack:
        if source.size is not None:
            yield Input(argument, source.name, True, not source.is_capture)
        elif source.is_capture:
            feed_standard_input(source.blocks)
            yield Input("-", source.name, False)
        else:
            try:
                # tshark may run as another user, who can then open the file but not find out its name.
                folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="hydrowire-"))
                os.chmod(folder, 0o711)
                path = os.path.join(folder, secrets.token_hex(8).translate(NO_DIGITS))
                with open(path, "xb") as file:
                    file.writelines(source.blocks)
                os.chmod(path, 0o644)
            except OSError as error:
                raise Failure(f"cannot write a temporary file: {error.strerror}") from None
            yield Input(path, source.name, True, True)


def is_input(argument: str, output: str) -> bool:
    try:
        return os.path.samestat(os.fstat(0) if argument == "-" else os.stat(argument), os.stat(output))
    except OSError:
        return False
