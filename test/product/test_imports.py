# SPDX-License-Identifier: GPL-2.0-or-later
"""The check of what a file for Windows imports."""

import unittest

from windows.imports import ages_in, faults

EXPORTS = {"libwireshark.dll": {"tvb_memcpy"}, "glib-2.0-0.dll": {"g_free", "g_stat"}}
SOUND = {"libwireshark.dll": ["tvb_memcpy"], "KERNEL32.dll": ["Sleep"], "api-ms-win-crt-heap-l1-1-0.dll": ["free"]}


def headers(imports, unwinding="000034d4"):
    """As objdump prints them."""
    return f"Entry 3 00000000000e4000 {unwinding} Exception Directory [.pdata]\n" + "".join(
        f"\n\tDLL Name: {dll}\n\tvma:     Ordinal  Hint  Member-Name  Bound-To\n"
        + "".join(f"\t000fa7b0  <none>  0001  {name}\n" for name in names) + "\n" for dll, names in imports.items())


class Imports(unittest.TestCase):
    def test_a_sound_plugin(self):
        self.assertEqual(list(faults(headers({**SOUND, "glib-2.0-0.dll": ["g_free"]}), EXPORTS)), [])

    def test_each_fault_of_a_plugin(self):
        for cause, more in {"it needs libglib-2.0-0.dll": {"libglib-2.0-0.dll": ["g_free"]},
                            "it needs msvcrt.dll": {"msvcrt.dll": ["fwrite"]},
                            "it needs user32.dll": {"USER32.dll": ["MessageBoxW"]},
                            "does not export tvb_new": {"libwireshark.dll": ["tvb_memcpy", "tvb_new"]},
                            "does not export <none>": {"glib-2.0-0.dll": ["<none>"]},
                            "g_stat must not be used": {"glib-2.0-0.dll": ["g_stat"]},
                            "cannot be read": {"libwireshark.dll": []}}.items():
            with self.subTest(cause):
                fault, = faults(headers({**SOUND, **more}), EXPORTS)
                self.assertIn(cause, fault)
        self.assertIn("unwind", "".join(faults(headers(SOUND, "00000000"), EXPORTS)))

    def test_a_program_has_only_windows(self):
        self.assertEqual(list(faults(headers({**SOUND, "USER32.dll": ["MessageBoxW"]}), None)),
                         ["it needs libwireshark.dll, which is not there"])

    def test_the_age_of_a_symbol(self):
        self.assertEqual(ages_in("libx.so.0 libx0 #MINVER#\n g_free@Base 2.12.0\n late@X_1 1:4.0.3~rc0\n"),
                         {"g_free": (2, 12, 0), "late": (4, 0, 3)})


if __name__ == "__main__":
    unittest.main()
