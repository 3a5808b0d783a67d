# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# For the tests that run in a Debian root of their own.

# shellcheck source=tools/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../tools/setup.sh"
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
