# SPDX-License-Identifier: GPL-2.0-or-later
"""Chinese: in every label, in every message that is for people, and in nothing that scripts read."""

import contextlib
import io
import json
import re
import unittest

import generate_texts

from harness import PCAPS, dissection, levels
from harness.command import TOUR, CommandTest
from harness.recipe import Recipe

CHINESE = re.compile("[\u4e00-\u9fff]")
# The names of a row stand in both languages, and text from the wire in quotes.
NO_PROSE = re.compile(r"""[A-Z][\w ,/'.-]* \([^ -~](?:[^()]|\(.\))*\)|".*"|'.*'|[\w.]+[._]\w+""")
PROSE = re.compile(r"(?<![\w-])(?:the|of|is|a|an|in|to|for|with|or|and|no|not|expected|table|bytes?) ", re.ASCII)
EXPERT = re.compile(r" +\d+ +\w[\w ]*? +(?:HYDRO|SL\d+|HJ212|JOYO|CHES|SDI-12|DTU|MB\w+)  (.*)", re.IGNORECASE)


class Build(CommandTest):
    def faults(self, source, texts="", remedies=""):
        self.file("plugins/a/a.c", source)
        self.file("common/texts/a.tsv", texts)
        self.file("common/texts/remedies.tsv", remedies)
        with contextlib.redirect_stderr(io.StringIO()) as errors:
            status = generate_texts.main(str(self.folder / "out"), self.folder)
        self.assertEqual(status, bool(errors.getvalue()))
        return errors.getvalue()

    def test_it_refuses(self):
        source = 'fail(error, "%u byte%s in " "%s (7.3)", count, f("left", 1), name);'
        english = "%u byte%s in %s (7.3)\t"
        self.assertEqual(self.faults(source, english + "%u 字节%.0s，位于 %s (7.3)\n"), "")
        for cause, texts in {"no Chinese for": "", "placeholders differ": english + "%s 中 %u 字节%.0s (7.3)",
                             "end with the clause": english + "%u 字节%.0s，位于 %s（7.3）",
                             "no source has it": "gone\t没了", "stands twice": "gone\t没了\ngone\t没了"}.items():
            with self.subTest(cause):
                self.assertIn(cause, self.faults(source, texts))

    def test_labels_and_remedies_count(self):
        source = ('{&hf, {"Level", "a.level", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},'
                  '{&ei, {"a.odd", PI_PROTOCOL, PI_WARN, "Odd level", EXPFILL}}')
        self.assertEqual(re.findall(r"no (\w+) for\t(.*)", self.faults(source)),
                         [("Chinese", "Level"), ("Chinese", "Odd level"), ("remedy", "a.odd")])


class Product(CommandTest):
    def test_every_label_has_both_languages(self):
        # Wireshark 4.6 warns of the dictionaries that the tests run without.
        rows = [line.split("\t") for line in self.run_command("tshark", "-G", "fields")[0].splitlines()]
        labels = [row[1] for row in rows if row[2].split(".")[0] in dissection.OURS]
        self.assertGreater(len(labels), 1000)
        self.assertEqual([label for label in labels if not CHINESE.search(label)], [])

    def test_every_message_of_the_recipes(self):
        messages = set()
        for recipe in sorted(PCAPS.rglob("*.recipe")):
            if "    " not in recipe.with_suffix(".expected").read_text(encoding="utf-8"):
                continue
            path, options = recipe.with_suffix(".pcapng"), Recipe(recipe).options
            lines = dissection.run("-r", path, "-2", *options, "-ohydro.language:zh", "-q", "-zexpert").splitlines()
            messages |= {match[1] for line in lines if (match := EXPERT.match(line))}
        self.assertGreater(len(messages), 400)
        self.assertEqual(sorted(message for message in messages
                                if not CHINESE.search(message) or PROSE.search(NO_PROSE.sub("", message))), [])

    def test_the_system_the_option_and_the_preference(self):
        def speaks_chinese(*words, **variables):
            return "最后出现" in self.run_command("stations", TOUR, *words, **variables)[0]

        self.assertEqual([speaks_chinese(), speaks_chinese("--lang", "zh"), speaks_chinese(LANGUAGE="zh_CN"),
                          speaks_chinese("--lang=en", LANGUAGE="zh_CN"), speaks_chinese("-ohydro.language:zh")],
                         [False, True, True, False, True])
        self.assertIn("--lang takes en or zh", self.failure("stations", TOUR, "--lang", "fr"))

    def test_the_command_speaks_it(self):
        path = self.file("a.log", levels.line(1, levels.report(1, check="<crc-bad>")) + levels.line(2)[:-2] + "zz\n")
        for words, status in ((["--help"], 0), (["dekode"], 2), (["decode", self.folder / "absent"], 2),
                              (["readings", self.file("a.pdf", "%PDF-1.4")], 2), (["readings", path], 0),
                              (["check", "--explain", path], 1), (["doctor"], 0)):
            with self.subTest(words):
                output, errors = self.run_command("--lang", "zh", *words, status=status)
                text = errors if words[0] == "readings" else output + errors
                self.assertRegex(text, CHINESE)
                self.assertNotRegex(NO_PROSE.sub("", text), PROSE)

    def test_what_scripts_read_does_not_change(self):
        inputs = [PCAPS / "sl427/doubts.pcapng", PCAPS / "sl812/faults.pcapng",
                  self.file("a.log", levels.line(1) + levels.line(2)[:-2] + "zz\n")]
        for words, status in ((["readings"], 0), (["readings", "--json"], 0), (["stations", "--json"], 0),
                              (["check", "--json"], 1), (["decode"], 0)):
            with self.subTest(words):
                english, chinese = (self.run_command(*words, *inputs, "--lang", language, status=status)[0]
                                    for language in ("en", "zh"))
                self.assertEqual(english, chinese)
                self.assertTrue("--json" not in words or json.loads(chinese.splitlines()[0]))


if __name__ == "__main__":
    unittest.main()
