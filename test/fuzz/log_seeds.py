# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes a short log of each form, as seeds for the fuzzer of the log reader: log_seeds.py FOLDER"""

import sys
from pathlib import Path

from harness import traffic
from harness.logs import SPELLINGS, TEXTS, TOOLS, Message, hex_forms


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    binary, text = ([Message(traffic.MIDNIGHT, up, frame, "192.0.2.7:7788")
                     for up, frame in zip((True, False), maker(1, 1, traffic.MIDNIGHT))]
                    for maker in (traffic.sl427, traffic.hj212))
    logs = ["".join(map(form, binary)) for form in (*hex_forms().values(), *SPELLINGS.values())]
    logs += ["".join(map(form, text)) for form in TEXTS.values()]
    logs += ["".join(tool(message, message.data.decode()) for message in text) for tool in TOOLS.values()]
    for number, log in enumerate(logs):
        (folder / str(number)).write_bytes(log.encode(("utf-8", "utf-8", "gb18030", "utf-8", "utf-16")[number % 5]))
    (folder / "raw").write_bytes(b"".join(message.data for message in binary + text))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
