# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs tshark so that it loads the plugin."""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO, Optional

from hydrowire import Failure
from hydrowire.inputs import AS_LOG, Input

# Stock dissectors own ports that stations really use, and serial bytes have no meaning until they are given one.
SETTINGS = [
    "-o", "tcp.try_heuristic_first:TRUE",
    "-o", "udp.try_heuristic_first:TRUE",
    "-o", 'uat:user_dlts:"User 0 (DLT=147)","hydro","0","","0",""',
    "-d", "rtacser.data,hydro",
]

# As root, tshark ignores WIRESHARK_PLUGIN_DIR. Each of these runs it under another user ID.
NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]
DISGUISES = [
    ["unshare", "--user"],  # reaches root's own files, and what it writes is root's
    # Needs no user namespace. Without the secure bit, access() hides root's files, and an export would overwrite them.
    [*NOBODY, "--inh-caps=+dac_override", "--ambient-caps=+dac_override", "--securebits=+no_setuid_fixup"],
    NOBODY,
]

# What -z hydro,presence says.
NO_FRAME = "hydro: no frame found"
# Why the reader of logs has refused a file.
REFUSAL = re.compile(r"^tshark: .*\n\(hydro: (.*)\)\n?", re.MULTILINE)
# What tshark says of the option if the plugin is not loaded.
NO_PLUGIN = re.compile('Invalid -z argument "hydro,|unknown preference.*hydro.logs|hydro.logs.*unknown preference')


def is_root() -> bool:
    """In Wireshark's sense, which counts the group too."""
    return hasattr(os, "getuid") and 0 in (os.getuid(), os.getgid())


def disguise(files: Sequence[str]) -> list[str]:
    """The words to put before tshark so that it is not root, and can still read the files."""
    if not is_root():
        return []
    for words in DISGUISES:
        trial = [*words, "head", "--bytes=0", "--", *files]
        if shutil.which(words[0]) and subprocess.run(trial, capture_output=True, check=False).returncode == 0:
            return words
    raise Failure("tshark loads no plugin as root, and no other user can read " + " and ".join(files))


def find(name: str) -> str:
    """On Windows, Wireshark's folder is seldom on the PATH."""
    folder = os.path.join(os.environ.get("ProgramFiles", ""), "Wireshark")
    program = shutil.which(name) or (shutil.which(name, path=folder) if os.name == "nt" else None)
    if not program:
        raise Failure(f"{name} is not installed, or not on the PATH")
    return program


def command(arguments: Sequence[str], name: str = "tshark") -> tuple[list[str], dict[str, str]]:
    """The command line and the environment of a tshark, or a wireshark, that has the plugin."""
    plugins = os.environ.get("HYDROWIRE_PLUGIN_DIR")
    if not plugins:  # it is installed
        return [find(name), *arguments], dict(os.environ)
    files = [os.path.join(folder, file) for folder, _, names in os.walk(plugins) for file in names
             if file.startswith("hydrowire")]
    if not files:
        raise Failure(f"the plugin is not in {plugins}")
    files += [path for option, path in zip(arguments, arguments[1:]) if option == "-r" and os.path.isfile(path)]
    environment = {**os.environ, "WIRESHARK_PLUGIN_DIR": plugins}
    extcap = os.path.join(os.path.dirname(os.path.abspath(plugins)), "extcap")  # the build lays it beside them
    if os.path.isdir(extcap):
        environment.setdefault("WIRESHARK_EXTCAP_DIR", extcap)
    return [*disguise(files), find(name), *arguments], environment


def run(arguments: list[str]) -> int:
    """Hands over to tshark."""
    words, environment = command(arguments)
    if os.name == "posix":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.execvpe(words[0], words, environment)
    return subprocess.run(words, env=environment, check=False).returncode


@dataclass
class Outcome:
    status: int
    found: bool
    errors: str

    def verify(self, source: Input) -> None:
        """It is a failure if tshark failed, or found no frame of ours."""
        if hasattr(signal, "SIGPIPE") and self.status == -signal.SIGPIPE:
            return  # the reader had enough
        if NO_PLUGIN.search(self.errors):
            raise Failure("tshark does not load the plugin; `hydrowire doctor` says why")
        if refusal := REFUSAL.search(self.errors):
            sys.stderr.write(self.errors[:refusal.start()])
            raise Failure(f"no frame of a monitoring station in {source.name}: {refusal[1]}")
        if self.status != 0:
            cause = self.errors.strip().removeprefix("tshark: ") or f"exit status {self.status}"
            raise Failure(f"tshark failed on {source.name}: {cause}")
        sys.stderr.write(self.errors.replace("tshark: hydro: ", f"hydrowire: {source.name}: "))
        if not self.found:
            raise Failure(f"no frame of a monitoring station in {source.name}: {source.sought}")


def read(source: Input, options: Sequence[str], output: Optional[IO[bytes]] = None, dissects: bool = True) -> Outcome:
    """Reads a capture or a log with our settings."""
    words, environment = command([*SETTINGS, *(["-z", "hydro,presence"] if dissects else []),
                                  *([*AS_LOG, "-o", "hydro.logs:always"] if source.is_log else []),
                                  "-r", source.path, *options])
    sys.stdout.flush()
    done = subprocess.run(words, env=environment, stdout=output, stderr=subprocess.PIPE, close_fds=False,
                          check=False)
    text = done.stderr.decode(errors="replace")
    lines = (text.replace(source.path, source.name) if source.is_log else text).splitlines(keepends=True)
    # As root, tshark warns of itself at each start.
    errors = [line for line in lines if NO_FRAME not in line and not line.startswith("Running as user")]
    return Outcome(done.returncode, not any(NO_FRAME in line for line in lines), "".join(errors))
