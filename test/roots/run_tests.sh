#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs tools/test in a Debian root under build/, which sees the checkout read-only.
#
#   test/roots/run_tests.sh trixie|forky [OPTIONS OF tools/test]
set -euo pipefail
# shellcheck source=test/roots/make_root.sh
source "$(dirname "$(readlink -f "$0")")/make_root.sh"

# Testing's index may be past its date, and the root's own apt then refuses it. So that root is filled from outside.
# debootstrap resolves no virtual package, so RE2 and the Abseil that it needs are named too.
packages_of_forky() {
    local index abseil
    index=${mirror%/}/dists/forky/main/binary-$(dpkg --print-architecture)/Packages.xz
    abseil=$(wget --quiet --output-document - "$index" | xz --decompress |
        sed -n '/^Package: libre2-11$/,/^$/s/^Depends:.*\(libabsl[0-9]\+\).*/\1/p') || true # debootstrap will say why
    printf '%s,' "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" ${abseil:+"$abseil"}
    echo libre2-11
}

suite=$1
system=$build/$suite
mkdir -p "$system.lock"
exec 9<"$system.lock"
flock 9 # another run may be making the root
if [[ ! -e $system/src ]]; then
    packages=
    [[ $suite != forky ]] || packages=$(packages_of_forky)
    make_root "$suite" "$system" ${packages:+"--include=$packages"}
    mkdir "$system/src"
fi
# The mounts end with the tests.
# shellcheck disable=SC2016
unshare --mount sh -ec '
    mount --rbind /dev "$1/dev"
    mount --rbind /proc "$1/proc"
    mount --bind --read-only "$2" "$1/src"
    system=$1
    shift 2
    exec chroot "$system" env PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 TMPDIR=/tmp HYDROWIRE_BUILD=/build \
        /src/tools/test "$@"' sh "$system" "$root" "${@:2}" || exit 1 # never the status of missing packages
