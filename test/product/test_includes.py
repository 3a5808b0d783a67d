# SPDX-License-Identifier: GPL-2.0-or-later
"""The check of includes, which tools/lint runs, refuses each kind of fault."""

import tempfile
import unittest
from pathlib import Path

import check_includes

SOUND = {
    "common/codecs/crc.h": "int crc(void);\n",
    "common/codecs/crc.c": '#include "common/codecs/crc.h"\nint crc(void)\n{\n}\n',
    "common/frame/frame.h": '#include "common/codecs/crc.h"\n#define FRAME 1\n',
    "plugins/one/a.h": "void a(void);\n",
    "plugins/one/a.c": '#include "plugins/one/a.h"\n#include "plugins/one/b.h"\nvoid a(void)\n{\n}\n',
    "plugins/one/b.h": '#include "common/frame/frame.h"\n#define B 1\n',
    "plugins/hydro/list.h": '#include "plugins/one/a.h"\n#define LIST 1\n',
}


def faults(files):
    with tempfile.TemporaryDirectory() as root:
        for name, text in {**SOUND, **files}.items():
            (Path(root) / name).parent.mkdir(parents=True, exist_ok=True)
            (Path(root) / name).write_text(text)
        return "\n".join(check_includes.faults(Path(root)))


class Includes(unittest.TestCase):
    def test_a_sound_tree_passes(self):
        self.assertEqual(faults({}), "")

    def test_each_fault_is_named(self):
        for name, text, words in [
                ("plugins/one/b.c", '#include "plugins/one/a.h"\n', "a circle"),
                ("plugins/one/b.c", '#include "a.h"\n', "a circle"),
                ("common/codecs/clock.h", '#include "common/frame/frame.h"\n', "against the direction"),
                ("common/frame/items.h", '#include "plugins/one/a.h"\n', "against the direction"),
                ("plugins/two/c.h", '#include "../one/a.h"\n', "against the direction"),
                ("programs/base/text.h", '#include "common/frame/frame.h"\n', "against the direction"),
                ("plugins/one/parts.h", "void a(void);\n", "must be declared in plugins/one/a.h alone"),
                ("plugins/one/all.h", '#pragma once\n#include "plugins/one/a.h"\n', "only includes"),
                ("plugins/one/b.c", "int count;\n", "it is in no header"),
                ("common/misc/d.h", "", "no place in the order")]:
            with self.subTest(name=name, text=text):
                self.assertIn(words, faults({name: text}))


if __name__ == "__main__":
    unittest.main()
