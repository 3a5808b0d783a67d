# SPDX-License-Identifier: GPL-2.0-or-later
"""What differs when the programs under test are those for Windows, under Wine."""

import os
import re
import unittest

IS_ON = "HYDROWIRE_UNDER_WINE" in os.environ


def posix_only(need):
    return unittest.skipIf(IS_ON, f"it needs {need}")


def as_posix(output):
    """With the line ends, and the paths under /tmp, as a POSIX system writes them."""
    if not IS_ON:
        return output
    return re.sub(rb"/tmp/[^\s\"]*", lambda path: re.sub(rb"\\+(?!x[0-9a-f]{2})", b"/", path[0]),
                  output.replace(b"\r\n", b"\n"))
