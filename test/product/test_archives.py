# SPDX-License-Identifier: GPL-2.0-or-later
"""Archives, compressed files and workbooks as INPUT."""

import bz2
import gzip
import io
import lzma
import os
import struct
import subprocess
import tarfile
import unittest
import zipfile

from harness import levels, traffic
from harness.command import CommandTest
from harness.levels import capture, log, numbers, report

RELATION = 'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"'


def zipped(members, method=zipfile.ZIP_DEFLATED):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", method) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return archive.getvalue()


def tarred(members, **options):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w", format=tarfile.GNU_FORMAT, **options) as file:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            file.addfile(member, io.BytesIO(content))
    return archive.getvalue()


def workbook(sheets, strings=(), properties=""):
    """Style 1 is a date and a time, 2 a date in Chinese, and 3 a time."""
    return zipped({
        **{f"xl/worksheets/{index}.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
           for index, rows in enumerate(sheets.values())},
        "xl/sharedStrings.xml": f"\ufeff<sst>{''.join(f'<si>{string}</si>' for string in strings)}</sst>",
        "xl/styles.xml": '<styleSheet><numFmts><numFmt numFmtId="176" formatCode="yyyy&quot;年&quot;m&quot;月&quot;d"/>'
                         '</numFmts><cellStyleXfs><xf numFmtId="22"/></cellStyleXfs><cellXfs><xf numFmtId="0"/>'
                         '<xf numFmtId="22"/><xf numFmtId="176"/><xf numFmtId="21"/></cellXfs></styleSheet>',
        "xl/workbook.xml": f"<workbook {RELATION}><workbookPr {properties}/><sheets>" + "".join(
            f'<sheet name="{name}" r:id="r{index}"/>' for index, name in enumerate(sheets)) + "</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": "<Relationships>" + "".join(
            f'<Relationship Id="r{index}" Target="worksheets/{index}.xml"/>' for index in range(len(sheets)))
        + "</Relationships>"})


def text_cell(text):
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


class Archives(CommandTest):
    def packed_by_bsdtar(self, name, members, *options):
        for member, content in members.items():
            self.file(f"members/{member}", content)
        subprocess.run(["bsdtar", "-acf", self.folder / name, *options, "-C", self.folder / "members", *members],
                       env={**os.environ, "LC_ALL": "C.UTF-8"}, check=True)
        return self.folder / name

    def test_every_kind(self):
        paths = [self.file("a.zip", zipped({"b.log": log([2]), "a.pcapng.gz": gzip.compress(capture([1])), "e/": ""})),
                 self.packed_by_bsdtar("b.7z", {"c.log": log([3])}), self.file("c.tar", tarred({"d.log": log([4])})),
                 self.file("d.tgz", gzip.compress(tarred({"in.zip": zipped({"e.log": log([5])})}))),
                 self.file("e.xz", lzma.compress(bytes(2000) + log([6]))),
                 self.file("f.bz2", bz2.compress(capture([7], "udp"))),
                 self.packed_by_bsdtar("g.tar.zst", {"g.log": log([8])}),
                 self.packed_by_bsdtar("h.tar.lz4", {"h.log": log([9])})]
        self.assertEqual(numbers(self.output("readings", *paths)), [1, 2, 3, 4, 5, 6, 7, 8, 9])

    def test_packed_members_grow_by_the_size_of_their_archive(self):
        """288 MiB from over 1 MB, though the first member is tiny. A reader skips a block of an unknown type."""
        size = 1 << 24
        block = gzip.compress(struct.pack("<II", 0x7001, size) + bytes(size - 12) + struct.pack("<I", size), 1)
        members = {"a.pcapng.gz": gzip.compress(capture([1])), "b.pcapng.gz": gzip.compress(capture([2])) + block * 18,
                   "c.pcapng.gz": gzip.compress(capture([3]))}
        self.assertEqual(numbers(self.output("readings", self.file("a.tar", tarred(members)))), [1, 2, 3])

    def test_on_standard_input(self):
        for content in (gzip.compress(log([1])), gzip.compress(capture([1])), zipped({"a.log": log([1])})):
            self.assertEqual(numbers(self.output("readings", "-", stdin=content)), [1])

    def test_chinese_names(self):
        """Windows writes them in GBK, with no flag."""
        name, members = "一号站.log", {"一号站.log": log([1])}
        paths = [self.file("gbk.zip", zipped({"abcdef.log": log([1])}).replace(b"abcdef.log", name.encode("gbk"))),
                 self.file("utf8.zip", zipped(members)), self.file("gbk.tar", tarred(members, encoding="gbk")),
                 self.file("utf8.tar", tarred(members)), self.packed_by_bsdtar("a.7z", members)]
        self.assertEqual(self.output("check", *paths, LC_ALL="C"),
                         "".join(f"{path}/{name}: 0 errors, 0 warnings, 0 notes\n" for path in paths))

    def test_the_name_of_a_member_gives_its_date(self):
        path = self.file("a.zip", zipped({"串口/2023年3月4日.txt": f"[Rx][08:00:04.000] {report(1).hex(' ')}\r\n"}))
        self.assertEqual(levels.rows(self.output("readings", path))[0]["captured"], "2023-03-04T08:00:04+08:00")

    def test_no_member_is_written_by_its_path(self):
        names = ["../../escaped.log", str(self.folder / "absolute.log"), "a\x1b[2J.log"]
        path = self.file("in/a.tar", tarred(dict.fromkeys(names, log([1]))))
        output = self.output("check", path, TMPDIR=str(path.parent))
        self.assertEqual((output.count("0 errors"), "\x1b" in output), (3, False))
        self.assertEqual(sorted(self.folder.rglob("*")), [path.parent, path])

    def test_a_damaged_member_costs_no_other(self):
        content = zipped({"a.log": log([1]), "b.log": log([2]), "c.log": log([3])}, zipfile.ZIP_STORED)
        output, errors = self.run_command("readings", self.file("a.zip", content.replace(b"00:02:00", b"00:02:01")),
                                          status=2)
        self.assertLessEqual({1, 3}, set(numbers(output)))
        self.assertRegex(errors, "cannot unpack .*a.zip/b.log: .*CRC")

    def test_refusals_name_the_kind(self):
        nested = log([1])
        for _ in range(4):
            nested = zipped({"in.zip": nested})
        locked = self.packed_by_bsdtar("locked.zip", {"a.log": log([1])}, "--passphrase", "x", "--options",
                                       "zip:encryption=zipcrypt")
        for cause, content in {"a document of Word": zipped({"word/document.xml": report(1).hex()}),
                               "Office before 2007": b"\xd0\xcf\x11\xe0" + report(1) * 9,
                               "no file in it": zipped({}), "needs a password": locked.read_bytes(),
                               "within 3 other archives": nested, "cannot unpack": lzma.compress(log([1]))[:40],
                               "over 200 times its size": bz2.compress(bytes(1 << 24)) * 1000}.items():
            with self.subTest(cause):
                self.assertIn(cause, self.failure("readings", self.file("input", content)))


class Workbooks(CommandTest):
    def captured(self, content):
        rows = levels.rows(self.output("readings", self.file("a.xlsx", content)))
        return [(row["value"], row["captured"]) for row in rows]

    def test_sheets_strings_and_times(self):
        """2024-05-20 is day 45432."""
        text = report(1).hex()
        first = '<row r="3"><c r="A3" s="1"><v>45432.5</v></c><c r="D3" t="s"><v>1</v></c></row>'
        second = f'<row><c s="2"><v>45433</v></c><c s="3"><v>0.25</v></c>{text_cell(report(2).hex(" "))}</row>'
        strings = ["<t>other</t>", f"<r><t>{text[:9]}</t></r><r><t>{text[9:]}</t></r><rPh><t>00</t></rPh>"]
        self.assertEqual(self.captured(workbook({"二": second, "一": first}, strings)),
                         [("10.001", "2024-05-20T12:00:00+08:00"), ("10.002", "2024-05-21T06:00:00+08:00")])

    def test_dates_from_1904(self):
        row = f'<row><c s="1"><v>{45432.5 - 1462}</v></c>{text_cell(report(1).hex())}</row>'
        self.assertEqual(self.captured(workbook({"a": row}, properties='date1904="1"')),
                         [("10.001", "2024-05-20T12:00:00+08:00")])

    def test_a_packet_with_its_line_end_and_the_row_of_a_fault(self):
        packet = traffic.hj212(1, 7, traffic.MIDNIGHT)[0].decode().replace("&", "&amp;").replace("\r", "_x000D_")
        rows = f'<row r="2">{text_cell(packet)}</row><row r="9">{text_cell(report(1, check="<crc-bad>").hex())}</row>'
        output, errors = self.run_command("readings", self.file("a.xlsx", workbook({"a": rows})))
        self.assertIn(",w01018,,Rtd,7.5,", output)
        self.assertIn("the first is frame 2, line 9\n", errors)

    def test_a_damaged_sheet(self):
        for damage in ("<row>", '<row><c t="s"><v>7</v></c></row>'):
            path = self.file("a.xlsx", workbook({"a": f"<row>{text_cell(report(1).hex())}</row>{damage}"}))
            output, errors = self.run_command("readings", path, status=2)
            self.assertEqual((numbers(output), "cannot read the workbook" in errors), ([1], True))


if __name__ == "__main__":
    unittest.main()
