# SPDX-License-Identifier: GPL-2.0-or-later
"""Turns the page into C: embed_page.py OUTPUT.h PAGE.html PART...

A line @NAME@ of the page takes the text of the part of that name, or nothing if there is none.
"""

import re
import sys
from pathlib import Path

BYTES_IN_LINE = 32


def main(output: str, page: str, *parts: str) -> None:
    texts = {Path(part).name: Path(part).read_text(encoding="utf-8") for part in parts}
    whole = re.sub(r"(?m)^@(.*)@$", lambda match: texts.get(match[1], ""), Path(page).read_text(encoding="utf-8"))
    data = re.sub(r"(?m)^/[/*]# sourceMappingURL=.*", "", whole).encode() + b"\0"
    # As numbers, since a string may not be so long.
    lines = [",".join(map(str, data[start:start + BYTES_IN_LINE])) for start in range(0, len(data), BYTES_IN_LINE)]
    Path(output).parent.mkdir(parents=True, exist_ok=True)
    Path(output).write_text("/* Generated from plugins/reports/page. Do not edit. */\n"
                            "static const unsigned char page_asset[] = {\n" + ",\n".join(lines) + "};\n",
                            encoding="ascii")


if __name__ == "__main__":
    main(*sys.argv[1:])
