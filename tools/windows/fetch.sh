# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Fetches the Debian packages that the build for Windows is made of, into the root that builds it.
# The apt of this host does it, with lists of its own, and so checks their signatures and sums.

# shellcheck source=tools/roots.sh
source "$(dirname "${BASH_SOURCE[0]}")/../roots.sh"
hold_root trixie
downloads=$system/build/windows/downloads

# with_apt SUITE PROGRAM ARGUMENT...
with_apt() {
    local state=$downloads/apt-$1
    "$2" -qq -o Dir::Etc::SourceList="$state.list" -o Dir::Etc::SourceParts=/dev/null -o Dir::State::status=/dev/null \
        -o Dir::State::Lists="$state" -o Dir::Cache="$state" -o APT::Sandbox::User=root -o APT::Architecture=amd64 \
        -o Acquire::Languages=none "${@:3}"
}

# read_index SUITE: once in a run.
declare -A indexes
read_index() {
    local kind
    [[ ! ${indexes[$1]:-} ]] || return 0
    mkdir -p "$downloads/apt-$1/partial"
    for kind in deb deb-src; do
        [[ $1 == forky && $kind == deb-src ]] ||
            echo "$kind [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $1 main"
    done >"$downloads/apt-$1.list"
    with_apt "$1" apt-get update --error-on=any && indexes[$1]=1
}

# fetch_source SUITE NAME. A mirror may have only the upstream tarball, without Debian's patches.
fetch_source() {
    local folder=$downloads/$2 uri name sum
    [[ ! -d $folder ]] || return 0
    read_index "$1"
    mkdir -p "$folder.part"
    with_apt "$1" apt-get source --print-uris --only-source "$2" | while read -r uri name _ sum; do
        /usr/lib/apt/apt-helper -o APT::Sandbox::User=root download-file "${uri//\'/}" "$folder.part/$name" "$sum" \
            >/dev/null 2>&1 || { rm -f "$folder.part/$name"* && [[ $name != *.orig* ]]; } || fail "cannot fetch $name"
    done
    mv "$folder.part" "$folder"
}

# fetch_binaries FOLDER SUITE PATTERN: the packages whose names match.
fetch_binaries() {
    local folder=$downloads/$1 names
    [[ ! -d $folder ]] || return 0
    read_index "$2" && mapfile -t names < <(with_apt "$2" apt-cache pkgnames | grep -xE "$3") &&
        rm -rf "$folder.part" && mkdir "$folder.part" &&
        (cd "$folder.part" && with_apt "$2" apt-get download "${names[@]}") && mv "$folder.part" "$folder"
}

fetch_for_package() {
    local name wireshark='lib(wireshark|wiretap|wsutil)(-dev|[0-9]+(t64)?)'
    for name in glib2.0 pcre2 zlib bzip2 xz-utils libzstd lz4 libarchive libserialport; do
        fetch_source trixie "$name"
    done
    fetch_binaries oldest bookworm 'libglib2\.0-0|libgcrypt20|lib(gcrypt|gpg-error)-mingw-w64-dev'
    fetch_binaries wireshark-4.0 bookworm "$wireshark"
    fetch_binaries wireshark-4.4 trixie "$wireshark"
    if ! fetch_binaries wireshark-4.6 forky "$wireshark" ||
        ! compgen -G "$downloads/wireshark-4.6/libwireshark-dev_4.6.*" >/dev/null; then
        rm -rf "$downloads/wireshark-4.6"
        echo "hydrowire: the mirror no longer has Wireshark 4.6 in Debian testing" >&2
        exit $PACKAGES_GONE
    fi
}
