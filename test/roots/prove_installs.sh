#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Proves the installs outside the checkout, in clean Debian roots under build/. It tests what is committed.
# It needs root and the Debian mirror of this host, and takes minutes, so CI does not run it.
#
#   test/roots/prove_installs.sh [SUITE]   that of the clone; bookworm by default. The packages are those of all three
set -euo pipefail
# shellcheck source=tools/roots.sh
source "$(dirname "$(readlink -f "$0")")/../../tools/roots.sh"

suite=${1:-bookworm}
[[ $suite =~ ^[a-z]+$ ]] || fail "usage: test/roots/prove_installs.sh [SUITE]"
install_packages git
roots=$build/clean-$suite
log=$roots/log

# inside ROOT USER COMMANDS. The mount of /proc ends with the commands.
inside() {
    unshare --mount --pid --fork --root "$roots/$1" --mount-proc \
        env --ignore-environment DEBIAN_FRONTEND=noninteractive ${http_proxy:+"http_proxy=$http_proxy"} \
        /usr/sbin/runuser --login --whitelist-environment DEBIAN_FRONTEND,http_proxy "$2" --command "set -e; $3"
}

# prove CLAIM ROOT USER COMMANDS: their output must show a station of the tour.
prove() {
    local output
    if output=$(inside "${@:2}" 2>&1) && [[ $output == *0061030500* ]]; then
        echo "$output" >>"$log"
        echo "ok: $1"
    else
        fail "not so: $1"$'\n'"$(tail --lines 30 <<<"$output")"
    fi
}

rm -rf --one-file-system "$roots"
make_root "$suite" "$roots/git"
inside git root 'useradd --create-home user' >>"$log"
inside git root 'apt-get update; apt-get install --yes --no-install-recommends git' >>"$log" 2>&1
git clone --quiet --bare --no-hardlinks "$root" "$roots/git/srv/hydrowire.git"
clone='git clone --quiet file:///srv/hydrowire.git; cd hydrowire'
prove "with only git, root clones and decodes" git root "$clone; tools/run decode test/pcaps/tour.pcapng"
prove "cmake --install works system-wide, and uninstall leaves nothing" git root '
    cd hydrowire; cmake --install build
    hydrowire doctor; tshark -D | grep hydrowire-serial; hydrowire decode test/pcaps/tour.pcapng
    /usr/local/share/hydrowire/uninstall; ! find /usr -name "*hydrowire*" | grep .'
inside git root 'chown --recursive user /srv/hydrowire.git'
prove "an ordinary user clones and decodes" git user "$clone; tools/run decode test/pcaps/tour.pcapng"

rm -rf --one-file-system "$roots/git"

"$root/tools/package" --all "$roots/packages" >>"$log" 2>&1 || fail "tools/package --all failed; see $log"
for pair in bookworm:4.0 trixie:4.4 forky:4.6; do
    series=${pair#*:}
    if [[ $pair == forky:* ]]; then
        make_root forky "$roots/deb" "--include=$(packages_of_forky tshark libarchive13t64 libserialport0)"
        install='dpkg --install'
    else
        make_root "${pair%:*}" "$roots/deb"
        install='apt-get update; apt-get install --yes --no-install-recommends'
    fi
    inside deb root 'useradd --create-home user' >>"$log"
    cp "$roots"/packages/*wireshark"$series"* "$root/test/pcaps/tour.pcapng" "$roots/deb/srv"
    prove "$series: the .deb installs and decodes" deb root "$install /srv/*.deb
        hydrowire doctor; tshark -D | grep hydrowire-serial; hydrowire decode /srv/tour.pcapng"
    prove "$series: a bare tshark has the plugin, for an ordinary user too" deb user 'tshark -r /srv/tour.pcapng'
    inside deb root 'dpkg --remove hydrowire; ! find /usr -name "*hydrowire*" | grep .' >>"$log" ||
        fail "dpkg --remove leaves files; see $log"
    prove "$series: the tarball installs and decodes, and uninstall leaves nothing" deb user '
        tar --extract --file /srv/*.tar.gz --directory /tmp; /tmp/hydrowire-*/install
        .local/bin/hydrowire doctor; tshark -D | grep hydrowire-serial; .local/bin/hydrowire decode /srv/tour.pcapng
        /tmp/hydrowire-*/uninstall; ! find . -name "*hydrowire*" | grep .'
done
rm -rf --one-file-system "$roots/deb"
