# SPDX-License-Identifier: GPL-2.0-or-later
"""hydrowire report: the data of the page, and what Chromium makes of it."""

import html
import json
import os
import re
import shutil
import subprocess
import unittest
from datetime import timedelta

from harness import carriers, levels, planted, traffic
from harness.command import TOUR, CommandTest
from harness.traffic import MIDNIGHT

CHROMIUM = shutil.which("chromium")
NEEDS_BROWSER = unittest.skipUnless(CHROMIUM, "needs chromium")
HOSTILE = "</script><img src=x onerror=document.title='RUN'><!--"


class Page(CommandTest):
    def report(self, *arguments):
        self.run_command("report", *arguments, "--output", self.folder / "day.html")
        self.page = (self.folder / "day.html").read_text(encoding="utf-8")
        return {name: json.loads(text)
                for name, text in re.findall(r'<script type="application/json" id="(.*?)">(.*?)</script>', self.page)}

    def ask(self, script):
        """What a script returns that runs after the page's own, and the errors of both."""
        watch = "<script>const errors = []; onerror = (message) => errors.push(message);</script>"
        tell = ("<script>const all = (selector) => [...document.querySelectorAll(selector)];"
                f"(async () => {{{script}}})()"
                ".then((answer) => document.body.replaceChildren(JSON.stringify([answer, errors])));</script>")
        page = self.page.replace("<body>", "<body>" + watch).replace("</body>", tell + "</body>")
        path = self.file("asked.html", page)
        done = subprocess.run(
            [CHROMIUM, "--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--disable-sync", f"--user-data-dir={self.folder / 'browser'}",
             *["--no-sandbox"] * (os.geteuid() == 0), "--window-size=1300,900", "--dump-dom", path.as_uri()],
            capture_output=True, encoding="utf-8", check=True, timeout=120)
        answer, errors = json.loads(html.unescape(re.search(r"(?s)<body>(.*?)\s*</body>", done.stdout)[1]))
        self.assertEqual(errors, [])
        return answer

    def plot(self, blocks, title="Z"):
        return next(plot for plot in blocks["station-0"]["plots"] if plot["title"] == title)

    def test_points_gaps_and_the_strip(self):
        minutes = [*range(1, 9), *range(17, 25)]
        blocks = self.report(self.file("a.log", levels.log(minutes)))
        points = [[60, 10 + minute / 1000] for minute in minutes]
        points[0][0], points[8][0] = int(levels.time_of(1).timestamp()), 9 * 60
        self.assertEqual(self.plot(blocks)["points"], [*points[:8], None, *points[8:]])
        self.assertRegex(blocks["summary"]["stations"][0]["strip"], "^r{32,34}m{32,34}r{28,31}$")

    def test_rain_of_a_period_has_bars_and_a_running_total_has_none(self):
        body = traffic.sl812_head(1, 1, MIDNIGHT) + "1A19 000025 2019 000125 3923 00012345"
        blocks = self.report(self.file("a.log", levels.line(0, traffic.sl812_frame(1, "32", body))))
        self.assertEqual([self.plot(blocks, title)["isRain"] for title in ("P1", "PJ", "Z")], [1, 0, 0])

    def test_a_long_plot_is_thinned_and_keeps_its_peaks(self):
        name, count = traffic.hj212_name(1), 45000
        values = [{777: 99.5, 20001: 0.5}.get(index, 10 + index % 7) for index in range(count)]
        times = [MIDNIGHT + timedelta(seconds=30 * index + 9000 * (index > 30000)) for index in range(count)]
        blocks = self.report(self.file("a.log", b"".join(
            traffic.hj212_packet(name, time, 2011, f"DataTime={time:%Y%m%d%H%M%S};w01018-Rtd={value}")
            for time, value in zip(times, values))))
        points = self.plot(blocks, "w01018-Rtd")["points"]
        kept = [point[1] for point in points if point]
        self.assertEqual((len(kept) < count / 2, min(kept), max(kept), points.count(None)), (True, 0.5, 99.5, 1))
        self.assertIn("thinned", "".join(blocks["summary"]["limits"]))

    def test_no_frame_leaves_the_older_page(self):
        target = self.file("day.html", "old")
        foreign = self.file("a.pcapng", carriers.capture(levels.records([(1, b"hello")])))
        self.failure("report", foreign, "--output", target)
        self.assertEqual(target.read_text(), "old")

    @NEEDS_BROWSER
    def test_the_tour_has_plots_a_picture_and_a_departure(self):
        self.report(TOUR)
        self.assertNotRegex(re.sub(r"(?s)<script>.*?</script>", "", self.page), r"(?:src|href)=|url\(")
        shown = self.ask('await new Promise((loaded) => addEventListener("load", loaded));'
                         'return {plots: all(".plot canvas").length, widths: all("img").map((one) => one.naturalWidth),'
                         ' departures: all(".departure:has(pre)").map((one) => one.innerText)};')
        self.assertGreater(shown["plots"], 20)
        self.assertTrue(shown["widths"] and all(shown["widths"]))
        self.assertRegex("".join(shown["departures"]), r"(?s)Bad checksum.*Clause: 7\.3\.4.*What to do: \w.*7E 7E ")

    @NEEDS_BROWSER
    def test_worst_first_search_sort_and_zoom(self):
        records, traits = planted.day(1)
        self.report(self.file("day.pcapng", carriers.capture(records)), "--lang", "zh")
        healthy = next(name for name, trait in traits.items() if not trait)
        shown = self.ask(f'''
            const cells = (column) => all("#stations tbody tr:not([hidden])").map((row) => row.cells[column].innerText);
            const answer = {{headings: all("h2").map((one) => one.innerText), worst: cells(0)[0]}};
            all("#stations th")[0].click();
            answer.sorted = cells(0);
            all("input")[0].value = "{healthy}";
            all("input")[0].oninput();
            answer.found = cells(0);
            all("#stations tbody tr:not([hidden]) a")[0].onclick();
            const section = all("section").at(-1);
            const labels = () => [...section.querySelectorAll(".plot:first-of-type .dygraph-axis-label-x")]
                .map((one) => one.innerText).join();
            const canvas = [...section.querySelectorAll("canvas")][1], box = canvas.getBoundingClientRect();
            const before = labels();
            for (const [type, x] of [["mousedown", 200], ["mousemove", 260], ["mouseup", 260]]) {{
                canvas.dispatchEvent(new MouseEvent(type, {{bubbles: true, clientX: box.x + x, clientY: box.y + 50}}));
            }}
            return {{...answer, opened: section.firstChild.innerText, isZoomed: labels() !== before}};''')
        self.assertRegex(shown["headings"][0], "^[\u4e00-\u9fff]+$")
        self.assertIn(traits[shown["worst"]], planted.FAULTS)
        self.assertEqual([shown[key] for key in ("sorted", "found", "opened", "isZoomed")],
                         [sorted(traits), [healthy], healthy, True])

    @NEEDS_BROWSER
    def test_text_from_the_wire_stays_text(self):
        markup = HOSTILE.replace("=", "").replace("'", "")
        packet = traffic.hj212_packet(markup, MIDNIGHT, 2011,
                                      f"DataTime=20240520000000;<b>x-Rtd=1.5,<b>x-Flag={markup}")
        self.report(self.file("a.pcapng", carriers.capture(levels.records([(1, packet)]))),
                    "-o", f'uat:hydro_stations:"{markup}","{HOSTILE}",""')
        shown = self.ask('return [all("img").length, document.title, all("section h2")[0].textContent];')
        self.assertEqual((shown[0], "RUN" in shown[1], shown[2]), (0, False, f"{markup} {HOSTILE}"))


if __name__ == "__main__":
    unittest.main()
