# SPDX-License-Identifier: GPL-2.0-or-later
"""No damage to a frame makes a dissector throw: not a cut at any length, a mutation, or a snap length."""

import random
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import corpus, dissection, tshark
from harness.carriers import Link
from harness.seals import seal

SEED = 812
FOLDERS = ["sl812", "sl427", "hj212", "joyo", "ches", "sdi12", "modbus", "dtu"]
MUTATIONS = 12
TELLING = b"\x00\x01\x7f\x80\x99\xaa\xf0\xf1\xff -.09=;,&/"
# The dissectors that we hand content to may call it malformed.
THROWN = "_ws.malformed && !image-jfif && !modbus && !mqtt && !coap && hydro"


def bodies_cut(tokens):
    """The frame without each tail of its content, but with what ends it. A token is a byte or a placeholder."""
    trailer = max(index for index, token in enumerate(tokens) if isinstance(token, str)) - 1
    return [tokens[:end] + tokens[trailer:] for end in range(1, trailer)]


def mutate(tokens, generator):
    tokens = list(tokens)
    for _ in range(generator.choice((1, 1, 2, 5))):
        index = generator.randrange(len(tokens))
        if isinstance(tokens[index], bytes):
            new = bytes([generator.choice((generator.choice(TELLING), generator.randrange(256)))])
            tokens[index] = generator.choice((new, new, new, b"", new + tokens[index]))
    return tokens


def damaged(statement, generator):
    """Each start of the frame; then, with length and check code repaired, its body cut and mutated."""
    tokens = [part for token in statement.frames[0] if token != "|"
              for part in ([token] if isinstance(token, str) else [bytes([byte]) for byte in token])]
    yield from (statement.payload[:length] for length in range(1, len(statement.payload)))
    variants = bodies_cut(tokens) if any(isinstance(token, str) for token in tokens) else []
    for variant in variants + [mutate(tokens, generator) for _ in range(MUTATIONS)]:
        try:
            yield seal(statement.seal, variant, statement.up)[0]
        except (ValueError, IndexError, OverflowError):
            pass  # too little is left to have a length or a check code


class Damage(unittest.TestCase):
    def assert_nothing_thrown(self, path, *options):
        """With -V the whole tree is built, though only what the filter takes is printed."""
        output = dissection.run("-r", path, "-V", "-Y", THROWN, "-z", "hydro,presence", *options)
        self.assertEqual(output[:3000], "")

    def test_frames_cut_and_mutated(self):
        for folder in FOLDERS:
            generator, link = random.Random(f"{SEED} {folder}"), Link("udp", 1)
            # The sound frame comes last, so that the next one has its context.
            packets = [(link, statement.up, payload) for statement in corpus.statements(folder)
                       for payload in [*damaged(statement, generator), statement.payload]]
            protocols = {"modbus": ["mbserial", "mbascii"], "sdi12": ["sdi12"]}.get(folder, ["hydro"])
            self.assertGreater(len(packets), 500)
            with corpus.capture(packets) as path:
                for protocol in protocols:
                    with self.subTest(folder=folder, protocol=protocol):
                        self.assert_nothing_thrown(path, "-d", f"udp.port=={link.port},{protocol}")

    def test_mutated_streams(self):
        generator = random.Random(SEED)
        stream = b"".join(generator.choice([*damaged(statement, generator)][-MUTATIONS:] + [statement.payload])
                          for folder in FOLDERS for statement in corpus.statements(folder)[::3])
        links = [Link(carrier, number) for number, carrier in enumerate(("tcp", "serial", "tap"))]
        with corpus.capture((link, True, chunk) for link in links
                            for chunk in corpus.chunks(stream, generator, 90)) as path:
            self.assert_nothing_thrown(path, "-2")

    def test_snap_lengths(self):
        with corpus.saved(corpus.all_records()) as whole, tempfile.TemporaryDirectory() as folder:
            for length in (5, 21, 47, 56, 62, 70, 83, 128):
                with self.subTest(length=length):
                    path = Path(folder, "snapped.pcapng")
                    subprocess.run([tshark.find("editcap"), "-s", str(length), whole, path], check=True)
                    self.assert_nothing_thrown(path)


if __name__ == "__main__":
    unittest.main()
