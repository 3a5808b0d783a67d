# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What tools/run, tools/test and CI do first. All of its talk goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${HYDROWIRE_BUILD:-$root/build}
export PYTHONDONTWRITEBYTECODE=1

BUILD_PACKAGES=(cmake gcc libarchive-dev libc6-dev libgcrypt20-dev libglib2.0-dev libjs-dygraphs libserialport-dev
    libwireshark-dev ninja-build pkgconf python3 tshark wireshark-dev)
# shellcheck disable=SC2034 # for the scripts that read this one
TEST_PACKAGES=(libarchive-tools)

fail() {
    echo "hydrowire: $*" >&2
    exit 2
}

# Installs those of the named Debian packages that are missing. Other systems are left to CMake's own checks.
install_packages() {
    command -v dpkg-query >/dev/null || return 0
    local installed package missing=() sudo=()
    installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
    for package; do
        grep --quiet --line-regexp --fixed-strings "installed $package" <<<"$installed" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    echo "hydrowire: installing ${missing[*]}" >&2
    ((EUID == 0)) || sudo=(sudo)
    {
        "${sudo[@]}" apt-get update --quiet &&
            "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install --quiet --yes --no-install-recommends \
                "${missing[@]}"
    } </dev/null >&2 || fail "could not install them. As root, run: apt-get install ${missing[*]}"
}

# Whether the sources, or Wireshark, changed after the build that left the stamp $1.
is_stale() {
    [[ ! -e $1 || $(command -v tshark) -nt $1 ]] ||
        [[ $(find "$root"/{CMakeLists.txt,common,plugins,programs,tools/*.py} -newer "$1" -print -quit) ]]
}

# Builds a CMake target; further arguments configure a new build folder. The compiler's output shows only if it fails.
build_target() {
    local log
    { mkdir -p "$build" && [[ -w $build ]]; } 2>/dev/null || fail "cannot build: $build is not writable"
    (
        exec 9<"$build"
        flock 9
        touch "$build/.started"
        log=$({ [[ -e $build/build.ninja ]] || cmake -S "$root" -B "$build" -G Ninja "${@:2}"; } 2>&1 &&
            cmake --build "$build" --target "$1" 2>&1) || fail "the build failed:"$'\n'"$log"
        mv "$build/.started" "$build/.built"
    ) </dev/null || exit
}

# Lets the Python of the tests find the plugin and its own modules.
use_build() {
    export HYDROWIRE_PLUGIN_DIR=$build/plugins PYTHONPATH=$root/test
}

install_packages "${BUILD_PACKAGES[@]}"
