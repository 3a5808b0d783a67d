# SPDX-License-Identifier: GPL-2.0-or-later
"""The profile loads, and the real Wireshark opens the tour with the plugin."""

import os
import shutil
import signal
import subprocess
import unittest

from harness import ROOT, traffic
from harness.command import COMMAND, TOUR, CommandTest
from harness.logs import TOOLS, Message

NEEDS_WINDOW = unittest.skipUnless(shutil.which("wireshark") and shutil.which("xvfb-run"), "needs wireshark and xvfb")


class Gui(CommandTest):
    def test_the_profile_gives_the_column_and_the_colours(self):
        shutil.copytree(ROOT / "tools/profile", self.folder / "wireshark/profiles/hydrowire")
        self.assertRegex(self.output("tshark", "-C", "hydrowire", "-r", TOUR), r"SL812 +0061020300 Up 0061020300 ")
        rules = self.output("tshark", "-C", "hydrowire", "-r", TOUR, "--color", "-T", "fields",
                            "-e", "frame.coloring_rule.name")
        self.assertLessEqual({"Fault", "Alarm", "From a station", "From the centre"}, set(rules.splitlines()))

    def test_each_button_and_graph_has_a_valid_filter(self):
        filters = [line.split('","')[2] for name in ("dfilter_buttons", "io_graphs")
                   for line in (ROOT / "tools/profile" / name).read_text().splitlines()[1:]]
        self.assertGreater(len(filters), 10)
        self.output("tshark", "-r", TOUR, "-Y", " || ".join(f"({text})" for text in filters))

    def shown_in_window(self, *arguments):
        """The expert dialog has the packets tapped. A dialog about a fault would hold that up."""
        words = ["timeout", "100", "xvfb-run", "-a", COMMAND, "gui", *arguments, "-z", "hydro,readings", "-z", "expert"]
        with subprocess.Popen(words, env={**os.environ, "XDG_CONFIG_HOME": str(self.folder)}, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, start_new_session=True) as process:
            lines = []
            for line in process.stdout:
                lines.append(line.decode())
                if ",Z,,," in lines[-1]:
                    break
            os.killpg(process.pid, signal.SIGTERM)
        return "".join(lines)

    @NEEDS_WINDOW
    def test_wireshark_opens_the_tour(self):
        profile = self.folder / "wireshark/profiles/hydrowire"
        profile.mkdir(parents=True)
        (profile / "dfilter_buttons").write_text("# the user's own\n")
        self.assertIn(",Z,,,12.350,m,", self.shown_in_window(TOUR))
        self.assertEqual((profile / "dfilter_buttons").read_text(), "# the user's own\n")
        self.assertEqual((profile / "colorfilters").read_bytes(), (ROOT / "tools/profile/colorfilters").read_bytes())

    @NEEDS_WINDOW
    def test_wireshark_opens_a_log_of_sscom(self):
        """As an option, the file goes to Wireshark as it is, and without a word on its type."""
        message = Message(traffic.MIDNIGHT, True, traffic.sl812(1, 7, traffic.MIDNIGHT)[0])
        log = self.file("SaveWindows2024_5_20.TXT", TOOLS["SSCOM"](message, message.hex).encode("gb18030"))
        self.assertIn(",2024-05-20T00:00:00+08:00,Z,,,10.007,m,", self.shown_in_window(f"--read-file={log}"))


if __name__ == "__main__":
    unittest.main()
