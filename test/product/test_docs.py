# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands of the README and the quick start run, and the manual's links and field names are real."""

import os
import re
import subprocess
import unittest
from pathlib import Path

from harness import ROOT
from harness.command import CommandTest
from harness.dissection import OURS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
STARTS = [ROOT / "README.md", ROOT / "docs/README.zh-CN.md"]


def text_of(page):
    return page.read_text(encoding="utf-8")


class Docs(CommandTest):
    def test_the_commands_run(self):
        """All but gui, which has a test of its own."""
        for name in ("tools", "test"):
            (self.folder / name).symlink_to(ROOT / name)
        lines = {line.partition("#")[0].strip() for page in STARTS for line in text_of(page).splitlines()
                 if line.startswith("tools/run ") and " gui " not in line}
        self.assertGreater(len(lines), 5)
        environment = {**os.environ, "HYDROWIRE_BUILD": str(Path(os.environ["HYDROWIRE_PLUGIN_DIR"]).parent),
                       "XDG_CONFIG_HOME": str(self.folder)}
        for line in sorted(lines):
            with self.subTest(line):
                done = subprocess.run(line, shell=True, cwd=self.folder, env=environment, capture_output=True,
                                      check=False)
                self.assertEqual(done.returncode, 0, done.stderr.decode())
                self.assertTrue(done.stdout or (self.folder / line.split()[-1]).stat().st_size > 1000)

    def test_the_links_lead_somewhere(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text_of(page)):
                target = page.parent / path if path else page
                with self.subTest(page=page.name, path=path, anchor=anchor):
                    self.assertTrue(target.exists())
                    titles = re.findall(r"(?m)^#+ (.*)", text_of(target)) if anchor else [""]
                    self.assertIn(anchor, [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles])

    def test_the_names_exist(self):
        lines = [line.split() for line in text_of(ROOT / "test/interface.txt").splitlines()]
        known, factors = {line[1] for line in lines}, {line[1] for line in lines if line[0] == "factor"}
        for page in PAGES:
            names = set(re.findall(rf"[` (!]((?:{'|'.join(OURS)})(?:\.\w+)+)(?=[` :])", text_of(page)))
            # The fields of a factor of HJ 212 are listed by the factor.
            unknown = [name for name in names
                       if name not in known and name.rpartition(".")[0] not in factors and name[-2:] != ".c"]
            self.assertEqual(unknown, [], page.name)


if __name__ == "__main__":
    unittest.main()
