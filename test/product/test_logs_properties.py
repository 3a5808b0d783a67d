# SPDX-License-Identifier: GPL-2.0-or-later
"""What holds for any log, tried on seeded random ones.

HYDROWIRE_SECONDS=600 HYDROWIRE_SEED=7 makes a long run, on other logs. A failure names the seed that repeats it.
"""

import itertools
import os
import random
import time
import unittest
from datetime import datetime, timedelta
from string import ascii_letters

from harness import traffic
from harness.logs import APPLICATIONS, TOOLS, ZONE, Message, converted, hex_forms

SECONDS = float(os.environ.get("HYDROWIRE_SECONDS", 0))
SEED = int(os.environ.get("HYDROWIRE_SEED", 0))
PROPERTIES = 6  # that share the seconds

FORMS = hex_forms()
ENCODINGS = ("gb18030", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
UNITS = [b"a", b"1", b" ", b"7E ", b"##0012ST=", b"##0012\xb7\xa2", b"0x1,", b"1.", b"12 z ", b"[", b"ab-",
         b"\x1b[1", b":11", b"~~", b"h!h", b"b'", b"126,", b"fn4B", b"\\x01", b"7E7E,",
         b"(", b"0170QN=", b"{\n", b"\"a,"]
REMARKS = ["", "=======", "Page 12", "第 3 条", "INFO station 0061020300 is online", "\tat Decoder.run(Decoder.java:88)"]


def random_messages(generator, make_data):
    clock, messages = datetime(2024, 2, 28, 20, tzinfo=ZONE), []
    for _ in range(generator.randint(1, 12)):
        clock += timedelta(milliseconds=generator.randrange(generator.choice([1000, 3 * 3600_000])))
        peer = f"192.0.2.{generator.randrange(256)}:{generator.randrange(1024, 65536)}"
        messages.append(Message(clock, generator.random() < 0.5, make_data(generator), peer))
    return messages


def frame(generator):
    """Some are of bytes that look like dates, offsets, or hex or JSON in a dump's column of text."""
    alphabet = generator.choice([range(256), range(256), b"\0\x01\x10\x12\x20\x24", b"0123ABab |.:#*",
                                 b'[]{}(),"a1<>'])
    body = bytes(generator.choices(alphabet, k=generator.choice([generator.randint(4, 80), 300])))
    if generator.random() < 0.5 or len(body) > 200:
        return traffic.sl812_frame(generator.randrange(9999), "E5", bytes(8) + body)
    return traffic.frame("sl427", "68", "<len>", "68 B0 4205830100 FF", body, "<crc>", "16")


def sentence(generator):
    return b"0+" + bytes(generator.choices(b"0123456789+-. !:AM", k=generator.randrange(80))) + b"\r\n"


def values(generator):
    """Of a sensor, or of a station."""
    if generator.random() < 0.3:
        return traffic.hj212(1, generator.randrange(99), traffic.MIDNIGHT)[0]
    return b"0" + b"".join(b"%+.2f" % generator.uniform(-99, 99) for _ in range(generator.randint(1, 4))) + b"\r\n"


def saved(text, generator):
    return text.replace("\r\n", generator.choice(["\r\n", "\n", "\r"])).encode(generator.choice(ENCODINGS))


def random_log(generator):
    """Its form, its messages and its bytes."""
    name, messages = generator.choice(sorted(FORMS)), random_messages(generator, frame)
    return name, messages, saved("".join(map(FORMS[name], messages)), generator)


def joined(messages):
    return b"".join(message.data for message in messages)


class Properties(unittest.TestCase):
    def holds(self, check, rounds):
        """For so many seeds, and for more while there is time."""
        end = time.monotonic() + SECONDS / PROPERTIES
        for seed in itertools.count(SEED):
            if seed >= SEED + rounds and time.monotonic() >= end:
                return
            try:
                check(random.Random(seed))
            except Exception as error:
                raise AssertionError(f"with HYDROWIRE_SEED={seed}") from error

    def test_round_trip(self):
        def check(generator):
            name, messages, content = random_log(generator)
            found, warnings = converted(content, "2024-02-28.log")
            self.assertEqual((joined(found), warnings), (joined(messages), ""), name)
            if name in (*APPLICATIONS, "NetAssist"):
                self.assertEqual(found, messages, name)

        self.holds(check, 700)

    def test_round_trip_in_text_mode(self):
        def check(generator):
            name, messages = generator.choice(sorted(TOOLS)), random_messages(generator, sentence)
            found, warnings = converted(saved("".join(TOOLS[name](m, m.data.decode()) for m in messages), generator))
            self.assertEqual(([m.data for m in found], warnings), ([m.data for m in messages], ""), name)

        self.holds(check, 300)

    def test_forms_and_remarks_can_be_mixed(self):
        def check(generator):
            messages = random_messages(generator, frame)
            text = "".join(f"{FORMS[generator.choice(sorted(FORMS))](message)}\r\n{generator.choice(REMARKS)}\r\n"
                           for message in messages)
            found, warnings = converted(saved(text, generator))
            self.assertEqual((joined(found), warnings), (joined(messages), ""), text)

        self.holds(check, 300)

    def test_colours_can_stand_anywhere(self):
        def check(generator):
            text = "".join(map(FORMS[generator.choice(sorted(FORMS))], random_messages(generator, frame)))
            coloured = "".join(f"\x1b[{generator.randrange(50)}m" * (generator.random() < 0.1) + character
                               for character in text)
            encoding = generator.choice(ENCODINGS)
            self.assertEqual(converted(coloured.encode(encoding)), converted(text.encode(encoding)))

        self.holds(check, 100)

    def test_blocks_can_end_anywhere(self):
        def check(generator):
            content = random_log(generator)[2]
            count = 300_000 // len(content) + 2
            once = joined(converted(content)[0])
            self.assertTrue(once)
            self.assertEqual(sorted(joined(converted(content * count)[0])), sorted(once * count))

        self.holds(check, 30)

    def test_a_log_that_grows_can_pause_anywhere(self):
        def check(generator):
            name, messages, content = random_log(generator)
            if generator.random() < 0.3:
                name, messages = generator.choice(sorted(TOOLS)), random_messages(generator, values)
                content = saved("".join(TOOLS[name](m, m.data.decode()) for m in messages), generator)
            found, warnings = converted(content, f"2024-02-28.{generator.choice(ascii_letters)}", "--pauses")
            self.assertEqual((joined(found), warnings), (joined(messages), ""), name)

        self.holds(check, 500)

    def test_no_line_hangs_the_reader(self):
        """At this length a quadratic path takes minutes in all, and CTest stops the test."""
        for lead in (b"", b"08:00:04 recv ", b"[08:00:04.000]# ", b"[Rx][08:00:04.000] ", b"0000: ", b"7E 7E "):
            for unit in UNITS:
                report = traffic.sl812(1, 1, traffic.MIDNIGHT)[0]
                found, _ = converted(lead + unit * (300_000 // len(unit)) + b"z.1\n[Rx][08:00:05.000] "
                                     + report.hex().encode())
                self.assertEqual(found[-1].data, report, (lead, unit))


if __name__ == "__main__":
    unittest.main()
