# SPDX-License-Identifier: GPL-2.0-or-later
"""The installs, the packages and doctor, each in a folder of its own. test/roots has whole systems."""

import os
import re
import shutil
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

from harness import PCAPS, ROOT, tshark
from harness.command import COMMAND

BUILD = Path(os.environ["HYDROWIRE_PLUGIN_DIR"]).parent
PLUGIN = next(BUILD.glob("plugins/*/epan/hydrowire.so"))
SERIES = PLUGIN.parts[-3]
# The rules of `cmake --install BUILD`, which would also overwrite the manifest of a real install.
INSTALL = ["cmake", "--install", BUILD / "tools/packaging"]
VERSION = re.search(r"project\(hydrowire VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]
TOUR = PCAPS / "tour.pcapng"
# tshark refuses the preference of an extcap that it does not find.
NEEDS_EXTCAP = ["-o", "extcap.hydrowire_serial.baud:1200"]
AS_USER = tshark.disguise()
AS_ROOT = [] if tshark.is_root() else ["unshare", "--user", "--map-root-user"]


def files_in(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_symlink() or path.is_file())


class InstallTest(unittest.TestCase):
    def setUp(self):
        """A new home, and empty folders in place of Wireshark's global ones."""
        folder = tempfile.TemporaryDirectory(prefix="hydro wire ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name).resolve()
        self.folder.chmod(0o755)
        self.home = self.folder / "home"
        self.home.mkdir()
        self.personal = self.home / ".local/lib/wireshark/plugins"
        self.system = self.folder / "plugins"
        self.environment = {name: value for name, value in os.environ.items()
                            if not name.startswith(("HYDROWIRE", "WIRESHARK", "PYTHON", "XDG", "DESTDIR"))}
        self.environment.update(HOME=str(self.home), WIRESHARK_PLUGIN_DIR=str(self.system),
                                WIRESHARK_EXTCAP_DIR=str(self.home))

    def call(self, *words, status=0, **variables):
        """Standard output and standard error together, if it ends with that status."""
        done = subprocess.run(words, env={**self.environment, **variables}, cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, encoding="utf-8", check=False, timeout=300)
        self.assertEqual(done.returncode, status, done.stdout)
        return done.stdout

    def assert_works(self, command):
        """It decodes the tour."""
        self.assertIn(",Z,,,12.350,m,", self.call(*AS_USER, command, "readings", TOUR, *NEEDS_EXTCAP))

    def use_staged(self, stage):
        """Points tshark at the folders of a system-wide install under DESTDIR."""
        plugins = next(stage.glob(f"**/wireshark/plugins/{SERIES}/epan/hydrowire.so")).parents[2]
        extcap = next(stage.glob("**/wireshark/extcap"))
        for folder in (plugins, extcap):
            self.assertTrue(Path("/", folder.relative_to(stage)).is_dir(), f"{folder} is not Wireshark's")
        self.environment.update(WIRESHARK_PLUGIN_DIR=str(plugins), WIRESHARK_EXTCAP_DIR=str(extcap))


class CMake(InstallTest):
    def test_system_wide_under_any_prefix(self):
        stage = self.folder / "stage"
        self.call(*INSTALL, "--prefix", "/opt/water", DESTDIR=str(stage))
        self.use_staged(stage)
        prefix = stage / "opt/water"
        self.assert_works(prefix / "bin/hydrowire")
        self.assertEqual(self.call(prefix / "bin/hydrowire", "--version"), f"hydrowire {VERSION}\n")
        self.assertIn("examples:\n  hydrowire decode", self.call(prefix / "bin/hydrowire", "--help"))
        self.assertEqual(files_in(prefix / "share/hydrowire/profile"), files_in(ROOT / "tools/profile"))

        (prefix / "bin/other").touch()
        self.call(prefix / "share/hydrowire/uninstall")
        self.assertEqual(files_in(stage), ["opt/water/bin/other"])
        self.assertFalse((prefix / "share/hydrowire").exists())

    def test_personal(self):
        self.assertIn("not on the PATH", self.call(*INSTALL, "--component", "personal"))
        self.assert_works(self.home / ".local/bin/hydrowire")
        self.call(self.home / ".local/share/hydrowire/uninstall")
        self.assertEqual(list(self.home.iterdir()), [])


class Packages(InstallTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.packages = Path(folder.name)
        subprocess.run([ROOT / "tools/package", cls.packages], env={**os.environ, "HYDROWIRE_BUILD": str(BUILD)},
                       stdout=subprocess.DEVNULL, check=True)

    def unpack(self):
        archive, = self.packages.glob(f"hydrowire-{VERSION}-wireshark{SERIES}-*.tar.gz")
        with tarfile.open(archive) as members:
            self.assertEqual({(member.uid, member.mode & 0o022) for member in members}, {(0, 0)})
        self.call("tar", "--extract", "--file", archive)
        return self.folder / archive.name.removesuffix(".tar.gz")

    def test_tarball_installs_over_an_older_one(self):
        bundle = self.unpack()
        share = self.home / ".local/share/hydrowire"
        share.mkdir(parents=True)
        (share / "installed.txt").write_text("../older\n")
        (share.parent / "older").touch()
        self.call(bundle / "install")
        self.assertFalse((share.parent / "older").exists())
        moved = bundle.rename(self.folder / "moved")
        self.assert_works(self.home / ".local/bin/hydrowire")
        self.call(moved / "uninstall")
        self.assertEqual(list(self.home.iterdir()), [])
        self.assertIn("nothing is installed", self.call(moved / "uninstall", status=2))

    def test_a_named_wireshark_is_remembered(self):
        bundle, named = self.unpack(), self.folder / "own"
        named.mkdir()
        self.assertIn(f"tshark is not in {named}", self.call(bundle / "install", named, status=2))
        (named / "tshark").symlink_to(tshark.find("tshark"))
        self.call(bundle / "install", named / "tshark")
        self.call(bundle / "install")
        self.assertIn(f", {named}/tshark\n", self.call(*AS_USER, self.home / ".local/bin/hydrowire", "doctor"))

    def test_a_profile_that_was_changed_stays(self):
        bundle, profile = self.unpack(), self.home / ".config/wireshark/profiles/hydrowire"
        self.call(bundle / "install")
        (profile / "preferences").write_text("# mine\n")
        self.call(bundle / "install")
        self.assertIn("Your profile is kept", self.call(bundle / "uninstall"))
        self.assertEqual((profile / "preferences").read_text(), "# mine\n")

    def test_tarball_refuses_another_wireshark(self):
        bundle = self.unpack()
        (bundle / "plugins" / SERIES).rename(bundle / "plugins/3.6")
        self.assertIn(f"for Wireshark 3.6, but tshark is {SERIES}.", self.call(bundle / "install", status=2))
        self.assertEqual(files_in(self.home), [])

    @unittest.skipUnless(shutil.which("dpkg-deb"), "needs dpkg")
    def test_deb(self):
        deb, = self.packages.glob(f"hydrowire_{VERSION}+wireshark{SERIES}_*.deb")
        control = self.call("dpkg-deb", "--field", deb)
        soname = re.search(rb"libwireshark\.so\.(\d+)", PLUGIN.read_bytes())[1].decode()
        self.assertRegex(control, rf"Depends: libwireshark{soname}\w* \(>= {SERIES}\.\d+\), tshark ")
        for library in ("libarchive13", "libc6", "libglib2.0-0", "libserialport0"):
            self.assertRegex(control, rf"Depends: .*, {library}\w* \(>= \d")
        self.assertNotIn("python", control)
        self.assertNotRegex(control, "@[A-Z]+@")

        stage = self.folder / "stage"
        self.call("dpkg-deb", "--extract", deb, stage)
        self.assertEqual([name for name in files_in(stage / "usr/share") if not name.startswith("hydrowire/")],
                         ["bash-completion/completions/hydrowire", "doc/hydrowire/copyright",
                          "man/man1/hydrowire.1.gz", "zsh/vendor-completions/_hydrowire"])
        self.assertFalse((stage / "usr/share/hydrowire/uninstall").exists())
        self.assertEqual([name for name in files_in(stage) if (stage / name).read_bytes().startswith(b"#!")], [])
        self.use_staged(stage)
        self.assert_works(stage / "usr/bin/hydrowire")


class Doctor(InstallTest):
    def place(self, folder, content=None):
        folder.mkdir(parents=True)
        (folder / PLUGIN.name).write_bytes(content or PLUGIN.read_bytes())
        return folder / PLUGIN.name

    def doctor(self, status=1, user=AS_USER):
        return self.call(*user, COMMAND, "doctor", status=status)

    def test_loaded(self):
        copy = self.place(self.personal / SERIES / "epan")
        self.place(self.personal / "3.6/epan")
        report = self.doctor(status=0)
        self.assertIn(f"tshark:    {SERIES}.", report)
        self.assertIn(f"plugin:    {VERSION}, loaded from {copy}\n", report)

    def test_root(self):
        if subprocess.run([*AS_ROOT, "true"], capture_output=True, check=False).returncode:
            self.skipTest("needs root, or user namespaces")
        if PLUGIN.name in self.call(*AS_ROOT, "tshark", "-G", "plugins"):
            self.skipTest("the plugin is installed system-wide")
        copy = self.place(self.personal / SERIES / "epan")
        self.assertIn(f"as root, tshark ignores personal plugins such as {copy}.", self.doctor(user=AS_ROOT))

    def test_another_series(self):
        copy = self.place(self.personal / "3.6/epan")
        self.assertIn(f"{copy} is for Wireshark 3.6, and a plugin fits one x.y. Build it for {SERIES}", self.doctor())

    def test_stale_copy_hides_it(self):
        older = "9" * len(VERSION)
        stale = self.place(self.system / SERIES / "epan",
                           PLUGIN.read_bytes().replace(f"{VERSION}\0".encode(), f"{older}\0".encode()))
        copy = self.place(self.personal / SERIES / "epan")
        report = self.doctor()
        self.assertIn(f"{stale} hides {copy}.", report)
        self.assertIn(f"the plugin is of version {older}, but this command of {VERSION}", report)

    def test_wrong_folder(self):
        copy = self.place(self.personal / SERIES)
        self.assertIn(f"{copy} is in the wrong folder", self.doctor())

    def test_refused(self):
        self.place(self.personal / SERIES / "epan", b"no library")
        self.assertIn("tshark refuses it: Couldn't load plugin", self.doctor())

    def test_absent(self):
        self.assertIn(f"it is not in {self.personal}/{SERIES}/epan or in {self.system}/{SERIES}/epan", self.doctor())

    def test_no_folder_of_extcaps(self):
        self.assertNotIn("serial capture", self.doctor())
        self.environment["WIRESHARK_EXTCAP_DIR"] = str(self.folder / "absent")
        self.assertIn(f"serial capture needs the folder {self.folder}/absent", self.doctor())

    def test_no_tshark(self):
        self.assertIn("tshark is not installed", self.call(COMMAND, "doctor", status=2, PATH=str(self.folder)))


class Checkout(InstallTest):
    def test_finds_our_extcap_and_the_stock_ones(self):
        del self.environment["WIRESHARK_EXTCAP_DIR"]
        self.call(COMMAND, "tshark", "-r", TOUR, *NEEDS_EXTCAP,
                  "-o", "extcap.udpdump.port:5555", HYDROWIRE_PLUGIN_DIR=str(BUILD / "plugins"))

    def test_manual_and_completions_follow_the_usage(self):
        promised = re.findall(r"(?m)^(?:command|option) (.*)", (ROOT / "test/interface.txt").read_text())
        self.assertIn("--follow", promised)
        for name in ("hydrowire.1", "completion.bash", "completion.zsh"):
            words = re.findall(r"[\w-]+", (ROOT / "tools/packaging" / name).read_text().replace("\\-", "-"))
            self.assertEqual(set(promised) - set(words), set(), name)

    def test_bash_completion(self):
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _hydrowire; echo "${COMPREPLY[*]}"'
        complete = ["bash", "-c", script, ROOT / "tools/packaging/completion.bash", "hydrowire"]
        self.assertEqual(self.call(*complete, "d"), "decode doctor\n")
        self.assertEqual(self.call(*complete, "check", "--ju"), "--junit\n")
        self.assertEqual(self.call(*complete, "check", "d"), "\n")


if __name__ == "__main__":
    unittest.main()
