# SPDX-License-Identifier: GPL-2.0-or-later
"""The table generator names the file and the line of a bad row."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from harness import ROOT

HEADER = "# A comment.\ncode\tsymbol\tfield\tname\tname_zh\tformat\tclause\n"
GOOD = "0x39\tZ\tp.z\tLevel\t水位\tN(7,3)\tE.1\n"


def generate(text):
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "p", "t.tsv")
        table.parent.mkdir()
        table.write_bytes(text if isinstance(text, bytes) else text.encode())
        done = subprocess.run([sys.executable, ROOT / "tools/generate_table.py", folder, table],
                              capture_output=True, text=True, check=False)
        source = Path(folder, "p_t.c")
        return done.returncode, done.stderr.replace(str(table), "t.tsv"), source.exists() and source.read_text()


class Generator(unittest.TestCase):
    def test_a_row_gives_a_field_and_a_value_string(self):
        status, errors, source = generate(HEADER + GOOD)
        self.assertEqual((status, errors), (0, ""))
        self.assertIn('{"Level (水位)", "p.z", FT_DOUBLE', source)
        self.assertIn('{0x39, "Level (水位)"}', source)

    def test_a_table_saved_by_windows(self):
        self.assertEqual(generate("\ufeff" + (HEADER + GOOD).replace("\n", "\r\n")), generate(HEADER + GOOD))

    def test_bad_rows(self):
        for row, message in [
            ("57\tY\tp.y\tOther\t其他\tN\tE.1", "duplicate code '57', first at t.tsv:3"),
            ("0x40\tz\tp.y\tOther\t其他\tN\tE.1", "duplicate symbol 'z', first at t.tsv:3"),
            ("0x40\tY\tp.z\tOther\t其他\tN\tE.1", "duplicate field 'p.z', first at t.tsv:3"),
            ("40H\tY\tp.y\tOther\t其他\tN\tE.1", "malformed code '40H'"),
            ("0x40\tY\tp.y\t其他\tOther\tN\tE.1", "malformed name '其他'"),
            ("0x40\tY\tp.y\tOther\t其他\tN(2,3)\tE.1", "N(2,3) has more decimals than digits"),
            ("0x40\tY\tp.y\tOther\t其他\t\tE.1", "a field needs a format"),
            ("0x40\tY\tp.y\tOther\t\tN\tE.1", "'name_zh' is empty"),
            ("0x40\tY\tp.y\tOther", "4 cells, but the header has 7"),
        ]:
            with self.subTest(row):
                self.assertEqual(generate(HEADER + GOOD + row), (1, f"t.tsv:4: {message}\n", False))

    def test_bad_files(self):
        self.assertEqual(generate(HEADER.encode() + GOOD.replace("水位", "雨量").encode("gbk"))[1], "t.tsv:3: not UTF-8\n")
        self.assertIn("t.tsv:1: unknown column 'cod'", generate("cod\tname\n")[1])


if __name__ == "__main__":
    unittest.main()
