# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# For what is built or tested in a Debian root of its own, under build/.

# shellcheck source=tools/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"
((EUID == 0)) || fail "debootstrap and chroot need root"
install_packages debootstrap wget xz-utils

# The status of a script whose root cannot be made because the mirror no longer has its packages.
PACKAGES_GONE=3

# shellcheck disable=SC2016
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
    awk '$1 ~ /\/debian\/?$/ && !found++ { print $1 }')
[[ $mirror ]] || fail "the apt sources of this host name no Debian mirror"

# make_root SUITE FOLDER [OPTION OF DEBOOTSTRAP...], from the mirror that this host uses.
make_root() {
    rm -rf --one-file-system "$2"
    mkdir -p "$2"
    # The last word names debootstrap's script, which is the same for every suite. Debian 12 has none named forky.
    if ! debootstrap --variant=minbase "${@:3}" "$1" "$2" "$mirror" trixie >"$2.log" 2>&1; then
        # Only testing moves on. A stable suite that lacks a package is a fault.
        if [[ $1 == forky ]] && grep --extended-regexp "^E: (Couldn't (find|download)|Failed getting release)" "$2.log" >&2
        then
            exit $PACKAGES_GONE
        fi
        fail "debootstrap failed: $(tail "$2.log")"
    fi
    echo force-unsafe-io >"$2/etc/dpkg/dpkg.cfg.d/quick" # the root is thrown away
}

# Testing's index may be past its date, and the root's own apt then refuses it. So that root is filled from outside.
# debootstrap resolves no virtual package, so RE2 and the Abseil that it needs are named too.
# packages_of_forky PACKAGE...
packages_of_forky() {
    local index abseil
    index=${mirror%/}/dists/forky/main/binary-$(dpkg --print-architecture)/Packages.xz
    abseil=$(wget --quiet --output-document - "$index" | xz --decompress |
        sed -n '/^Package: libre2-11$/,/^$/s/^Depends:.*\(libabsl[0-9]\+\).*/\1/p') || true # debootstrap will say why
    printf '%s,' "$@" ${abseil:+"$abseil"}
    echo libre2-11
}

# Makes build/SUITE if it is missing, and keeps other runs out of it until the next call, or the end of this script.
hold_root() {
    local packages=
    system=$build/$1
    mkdir -p "$system.lock"
    exec 9<"$system.lock"
    flock 9
    [[ ! -e $system/src ]] || return 0
    [[ $1 != forky ]] || packages=$(packages_of_forky "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}")
    make_root "$1" "$system" ${packages:+"--include=$packages"}
    mkdir "$system/src"
}

# Runs a command in the root that is held. That has the checkout in /src, read-only, and builds in /build.
# The mounts and the processes end with the command.
# shellcheck disable=SC2016
in_root() {
    unshare --mount --pid --fork --kill-child sh -ec '
        mount --rbind /dev "$1/dev"
        mount --types proc proc "$1/proc"
        mount --bind --read-only "$2" "$1/src"
        system=$1
        shift 2
        chroot "$system" env --unset TMPDIR PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 HYDROWIRE_BUILD=/build "$@"
        exit' sh "$system" "$root" "$@" || exit 1 # never the status of missing packages
}
