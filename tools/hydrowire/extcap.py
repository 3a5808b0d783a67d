# SPDX-License-Identifier: GPL-2.0-or-later
"""Live capture from serial ports, in Wireshark's extcap protocol. It never writes to a port."""

import argparse
import errno
import importlib
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from types import ModuleType
from typing import Any, BinaryIO, NamedTuple, Optional, Union

from hydrowire import Failure, pcapng

ANY_PORT = "hydrowire-serial"  # the interface for a port that is not listed, and the prefix of those that are
POLL = 0.2  # seconds between looks at whether to stop
# USB adapters hand bytes over in bursts, up to 16 ms apart. A longer silence ends a record.
SHORTEST_SILENCE = 0.02
SILENCE_IN_BITS = 40
LONGEST_RECORD = 2048
LONGEST_WAIT = 1.0  # seconds for which a line that is never silent goes unseen


class Setting(NamedTuple):
    name: str
    title: str
    default: str
    choices: dict[str, Union[str, float]]  # what Wireshark shows, and what pyserial takes


SETTINGS = [
    Setting("bits", "Data bits", "8", {"5": 5, "6": 6, "7": 7, "8": 8}),
    Setting("parity", "Parity", "none", {"none": "N", "even": "E", "odd": "O", "mark": "M", "space": "S"}),
    Setting("stop", "Stop bits", "1", {"1": 1, "1.5": 1.5, "2": 2}),
]
BAUD = 9600

BUSY = "it is in use by another program"
ABSENT = "there is no such port; is the adapter plugged in?"
CAUSES = {
    errno.ENOENT: ABSENT, errno.ENODEV: ABSENT, errno.ENXIO: ABSENT, errno.EBUSY: BUSY, errno.EAGAIN: BUSY,
    errno.EACCES: "permission denied; join the group that owns it, usually dialout, and log in again",
}
# On Windows pyserial gives no number, only the text of an exception.
CAUSES_IN_TEXT = {"PermissionError": BUSY, "FileNotFoundError": ABSENT, "Could not configure": "it is no serial port"}


class Burst(NamedTuple):
    microseconds: int
    inbound: Optional[bool]
    data: bytes


Events = queue.SimpleQueue[Union[Burst, Failure]]


def pyserial(module: str = "serial") -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise Failure(f"live capture needs pyserial, which {sys.executable} does not have: "
                      "install python3-serial, or run 'pip install pyserial'") from None


def sentence(kind: str, **values: object) -> None:
    """A line of the extcap protocol, which has no way to quote a brace."""
    print(kind, "".join("{" + f"{key}={value}".replace("{", "(").replace("}", ")") + "}"
                        for key, value in values.items()))


def list_interfaces() -> None:
    sentence("extcap", version="1.0", display="hydrowire")
    try:
        ports, remark = sorted(pyserial("serial.tools.list_ports").comports()), ""
    except Failure:
        ports, remark = [], " (needs pyserial)"  # Wireshark shows no error at this stage
    for port in ports:
        description = "" if port.description == "n/a" else f": {port.description}"
        sentence("interface", value=f"{ANY_PORT}-{port.device}", display=f"Serial port {port.device}{description}")
    sentence("interface", value=ANY_PORT, display="Serial port, by name" + remark)


def describe(interface: str) -> None:
    if interface == ANY_PORT:
        sentence("arg", number=0, call="--port", display="Port", type="string", required="true")
    sentence("arg", number=1, call="--baud", display="Baud rate", type="unsigned", default=BAUD)
    for number, setting in enumerate(SETTINGS, start=2):
        sentence("arg", number=number, call=f"--{setting.name}", display=setting.title, type="selector")
        for choice in setting.choices:
            sentence("value", arg=number, value=choice, display=choice, default=str(choice == setting.default).lower())
    sentence("arg", number=len(SETTINGS) + 2, call="--second", display="Second port", type="string",
             tooltip="Hears the other direction. Its bytes show as sent, and those of the first port as received")


def cause(error: Exception) -> str:
    in_text = next((text for sign, text in CAUSES_IN_TEXT.items() if sign in str(error)), str(error))
    return CAUSES.get(getattr(error, "errno", 0), in_text)


def open_port(name: str, options: argparse.Namespace) -> Any:
    bits, parity, stop = (setting.choices[getattr(options, setting.name)] for setting in SETTINGS)
    port = pyserial().Serial(None, options.baud, bits, parity, stop, timeout=POLL, exclusive=True)
    port.rts = port.dtr = False  # RTS turns on the transmitter of many RS-485 adapters
    port.port = name
    try:
        port.open()
    except Exception as error:  # pyserial lets termios.error and ValueError through
        raise Failure(f"cannot open {name}: {cause(error)}") from None
    return port


def listen(port: Any, inbound: Optional[bool], events: Events, stop: threading.Event) -> None:
    try:
        while not stop.is_set():
            if data := port.read(min(port.in_waiting, LONGEST_RECORD) or 1):
                events.put(Burst(time.time_ns() // 1000, inbound, data))
    except OSError:
        events.put(Failure(f"{port.port} was unplugged, or another program reads it; what came before is kept"))


def records(events: Events, silence: float, stop: threading.Event) -> Iterator[Burst]:
    """Joins bursts until the line falls silent or turns round, so that a frame is usually one record."""
    held: Optional[Burst] = None
    while held or not (stop.is_set() and events.empty()):
        try:
            event = events.get(timeout=silence if held else POLL)
        except queue.Empty:
            event = None
        if held and isinstance(event, Burst) and belongs(held, event):
            held = held._replace(data=held.data + event.data)
            continue
        if held:
            yield held
        if isinstance(event, Failure):
            raise event
        held = event


def belongs(record: Burst, burst: Burst) -> bool:
    return (burst.inbound == record.inbound and len(record.data) + len(burst.data) <= LONGEST_RECORD
            and burst.microseconds - record.microseconds < LONGEST_WAIT * 1e6)


def capture(names: list[str], options: argparse.Namespace, pipe: BinaryIO) -> None:
    # Wireshark waits for a header, and only then for our message.
    writer = pcapng.Writer(pipe)
    interface = writer.interface(pcapng.EXPORTED_PDU, " and ".join(names))
    pipe.flush()
    check(names, options.baud)
    events: Events = queue.SimpleQueue()
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with ExitStack() as stack:
        ports = [stack.enter_context(open_port(name, options)) for name in names]
        for port in ports:
            inbound = port is ports[0] if len(ports) > 1 else None  # one port on a bus hears both directions
            thread = threading.Thread(target=listen, args=(port, inbound, events, stop))
            thread.start()
            stack.callback(thread.join)
        stack.callback(stop.set)
        for record in records(events, max(SHORTEST_SILENCE, SILENCE_IN_BITS / options.baud), stop):
            writer.packet(interface, record.microseconds, pcapng.exported_pdu(record.data, "hydro", record.inbound))
            pipe.flush()


def check(names: list[str], baud: int) -> None:
    if not names[0]:
        raise Failure("no port is named: set Port in the options of the interface")
    if len({os.path.realpath(name) for name in names}) < len(names):
        raise Failure(f"the second port is the same as the first, {names[0]}")
    if baud <= 0:
        raise Failure(f"{baud} is no baud rate")


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(ANY_PORT, description=__doc__, allow_abbrev=False)
    for action in ("--extcap-interfaces", "--extcap-dlts", "--extcap-config", "--capture"):
        parser.add_argument(action, action="store_true")
    for name in ("--extcap-interface", "--fifo", "--port", "--second"):
        parser.add_argument(name, nargs="?", default="", const="")
    parser.add_argument("--baud", type=int, default=BAUD)
    for setting in SETTINGS:
        parser.add_argument(f"--{setting.name}", choices=setting.choices, default=setting.default)
    return parser.parse_known_args(arguments)[0]  # each version of Wireshark adds some


def close(pipe: BinaryIO) -> None:
    with suppress(OSError):  # each write was flushed, so this is a failure that is known already
        pipe.close()


def start(options: argparse.Namespace, stack: ExitStack) -> None:
    first = options.port or options.extcap_interface[len(ANY_PORT) + 1:]
    names = [first.strip(), *filter(None, [options.second.strip()])]
    try:
        pipe = open(options.fifo, "wb")
        stack.callback(close, pipe)
        capture(names, options, pipe)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Wireshark has stopped; the second is Windows's way
            raise Failure(f"cannot write to '{options.fifo}': {error.strerror}") from None


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    # Wireshark ends this process as soon as the pipe closes, so the pipe stays open until a failure has been told.
    with ExitStack() as stack:
        try:
            if options.capture:
                start(options, stack)
            elif options.extcap_dlts:
                sentence("dlt", number=pcapng.EXPORTED_PDU, name="WIRESHARK_UPPER_PDU", display="Serial bytes")
            elif options.extcap_config:
                describe(options.extcap_interface)
            else:
                list_interfaces()
        except Failure as failure:
            print(f"{ANY_PORT}: {failure}", file=sys.stderr, flush=True)
            return 2
    return 0
