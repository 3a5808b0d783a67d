# SPDX-License-Identifier: GPL-2.0-or-later
"""What the tests share. docs/testing.md describes the recipes."""

import os
from pathlib import Path

os.environ["LANGUAGE"] = "en"  # whatever that of the system is

ROOT = Path(__file__).resolve().parents[2]
PCAPS = ROOT / "test" / "pcaps"
