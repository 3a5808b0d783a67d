# SPDX-License-Identifier: GPL-2.0-or-later
"""hydrowire gui: Wireshark with the plugin and our profile."""

import os
import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

from hydrowire import Failure, inputs, options, tshark

PROFILE = "hydrowire"


def configuration_folder() -> Path:
    """Where Wireshark keeps a user's settings."""
    if os.environ.get("WIRESHARK_CONFIG_DIR"):
        return Path(os.environ["WIRESHARK_CONFIG_DIR"])
    if os.name == "nt":
        return Path(os.environ["APPDATA"], "Wireshark")
    folder = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "wireshark")
    older = Path.home() / ".wireshark"
    return older if older.is_dir() and not folder.is_dir() else folder


def install_profile() -> None:
    """The profile is the user's from then on: a file that is there stays as it is."""
    target = configuration_folder() / "profiles" / PROFILE
    try:
        target.mkdir(parents=True, exist_ok=True)
        for file in (Path(__file__).parents[1] / "profile").iterdir():
            if not (target / file.name).exists():
                shutil.copyfile(file, target / file.name)
    except OSError as error:
        raise Failure(f"cannot put the profile in {target}: {error.strerror}") from None


def gui(words: list[str]) -> int:
    arguments = options.parse(words)
    tshark.find("wireshark")
    install_profile()
    with ExitStack() as stack:
        capture = []
        if arguments.words:
            source = stack.enter_context(inputs.opened(arguments.input("gui", arguments.words)))
            capture = ["-r", source.path] if source.rereadable else ["-k", "-i", source.path]
            capture += inputs.AS_LOG if source.is_log else []
        line, environment = tshark.command(["-C", PROFILE, *capture, *arguments.tshark], "wireshark")
        done = subprocess.run(line, env=environment, close_fds=False, check=False)
    return done.returncode
