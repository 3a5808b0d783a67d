# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs a bare tshark with the plugin of the build, and without the hydrowire command."""

import functools
import os
import shutil
import subprocess
from pathlib import Path

from harness import wine

PLUGINS = "HYDROWIRE_PLUGIN_DIR"
# Those of docs/input.md.
SETTINGS = [
    "-o", "tcp.try_heuristic_first:TRUE",
    "-o", "udp.try_heuristic_first:TRUE",
    "-o", 'uat:user_dlts:"User 0 (DLT=147)","hydro","0","","0",""',
    "-d", "rtacser.data,hydro",
]
AS_LOG = ["-X", "read_format:Log of monitoring stations"]
NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]


def build():
    return Path(os.environ[PLUGINS]).absolute().parent


def is_root():
    return 0 in (os.getuid(), os.getgid())


@functools.cache
def disguise():
    """As root, tshark ignores WIRESHARK_PLUGIN_DIR. These words run it as another user, who reaches root's files."""
    if not is_root() or wine.IS_ON:
        return []
    if subprocess.run(["unshare", "--user", "true"], capture_output=True, check=False).returncode == 0:
        return ["unshare", "--user"]
    return [*NOBODY, "--inh-caps=+dac_override", "--ambient-caps=+dac_override", "--securebits=+no_setuid_fixup"]


def find(name):
    program = shutil.which(name)
    assert program, f"{name} is not installed"
    return program


def command(arguments, name="tshark"):
    """The command line and the environment."""
    return [*disguise(), find(name), *arguments], {
        "WIRESHARK_EXTCAP_DIR": str(build() / "extcap"), **os.environ, "WIRESHARK_PLUGIN_DIR": os.environ[PLUGINS]}
