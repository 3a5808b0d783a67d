# SPDX-License-Identifier: GPL-2.0-or-later
"""hydrowire check: the plugin's findings on many inputs, as a gate for CI."""

import fnmatch
import json
import os
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Optional
from xml.etree import ElementTree

from hydrowire import Failure, inputs, options, tshark

SEVERITIES = ("error", "warning", "note")
# What tshark says of a capture whose end is missing or spoilt.
BROKEN = re.compile(r"cut short|damaged or corrupt")


@dataclass(frozen=True)
class Finding:
    """A row of -z hydro,check."""
    severity: str
    kind: str
    message: str
    count: int = 1
    first_frame: Optional[int] = None
    station: Optional[str] = None
    name: Optional[str] = None
    protocol: Optional[str] = None
    clause: Optional[str] = None

    @property
    def owner(self) -> str:
        return " ".join(filter(None, (self.protocol, self.station, self.name))) or "outside any frame"

    def __str__(self) -> str:
        place = f", first in frame {self.first_frame}" if self.first_frame else ""
        clause = f" ({self.clause})" if self.clause else ""
        return f"{self.severity} {self.kind}, {counted(self.count, 'time')}{place}: {self.message}{clause}"


@dataclass
class Result:
    name: str
    findings: list[Finding] = field(default_factory=list)
    failure: str = ""  # why it could not be checked


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """Safe for a terminal and for XML."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def check_input(argument: str, arguments: options.Arguments) -> Result:
    result = Result(printable(argument))
    try:
        with inputs.opened(argument) as source, tempfile.TemporaryFile() as output:
            # Only a second pass can tell that an answer or a part never comes.
            passes = ["-2"] if source.rereadable else []
            outcome = tshark.read(source, [*passes, "-q", "-z", "hydro,check,json", *arguments.tshark], output)
            output.seek(0)
            result.findings = [Finding(**json.loads(line)) for line in output if line.startswith(b"{")]
            if outcome.found and outcome.status != 0 and BROKEN.search(outcome.errors):
                result.findings.append(Finding("error", "capture.truncated",
                                               "The capture breaks off; what it holds was checked"))
            else:
                outcome.verify(source)
    except Failure as failure:
        result.failure = printable(str(failure))
    ignored = [kind for kinds in arguments.ours.get("--ignore", []) for kind in kinds.split(",")]
    result.findings = [finding for finding in result.findings
                       if not any(fnmatch.fnmatchcase(finding.kind, kind) for kind in ignored)]
    return result


def show(result: Result) -> None:
    if result.failure:
        print(f"hydrowire: {result.failure}", file=sys.stderr)
        return
    totals = [counted(sum(finding.count for finding in result.findings if finding.severity == severity), severity)
              for severity in SEVERITIES]
    print(f"{result.name}: {', '.join(totals)}")
    owner = None
    for finding in result.findings:
        if finding.owner != owner:
            owner = finding.owner
            print(f"  {printable(owner)}")
        print(f"    {printable(str(finding))}", flush=True)


def junit(results: list[Result], failing: tuple[str, ...]) -> bytes:
    """A suite for each input, and a case for each of its findings."""
    root = ElementTree.Element("testsuites", name="hydrowire")
    for result in results:
        suite = ElementTree.SubElement(root, "testsuite", name=result.name)
        whole = ElementTree.SubElement(suite, "testcase", classname=result.name, name="has frames")
        if result.failure:
            ElementTree.SubElement(whole, "error", message=result.failure)
        for finding in result.findings:
            case = ElementTree.SubElement(suite, "testcase", classname=printable(finding.owner), name=finding.kind)
            if finding.severity in failing:
                detail = ElementTree.SubElement(case, "failure", type=finding.severity,
                                                message=printable(finding.message))
            else:
                detail = ElementTree.SubElement(case, "system-out")
            detail.text = printable(str(finding))
        suite.attrib.update(tests=str(len(suite)), failures=str(len(suite.findall("*/failure"))),
                            errors=str(len(suite.findall("*/error"))))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def check(words: list[str]) -> int:
    arguments = options.parse(words, ["--strict"], ["--ignore", "--junit"])
    names = arguments.inputs("check", arguments.words)
    failing = SEVERITIES[:2 if "--strict" in arguments.ours else 1]
    report = arguments.last("--junit")
    options.refuse_to_overwrite(report, names)
    results = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for result in pool.map(lambda name: check_input(name, arguments), names):
            show(result)
            results.append(result)
    if report:
        with options.created(report) as file:
            file.write(junit(results, failing))
    if any(result.failure for result in results):
        return 2
    return int(any(finding.severity in failing for result in results for finding in result.findings))
