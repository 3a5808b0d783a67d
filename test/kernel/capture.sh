#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes the captures beside it: reports and pictures over the kernel's own TCP, with 12% of the packets lost each way,
# and over TLS. It makes three network namespaces for that, and so needs root. test/product/test_tcp.py reads the result.
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
# shellcheck source=tools/setup.sh
source "$here/../../tools/setup.sh"
install_packages iproute2 nftables openssl
PATH=$PATH:/usr/sbin
export PYTHONPATH=$root/test PYTHONDONTWRITEBYTECODE=1

declare -A spaces=([station]=hydrowire-station-$$ [router]=hydrowire-router-$$ [centre]=hydrowire-centre-$$)
declare -A addresses=([station]=198.18.0.1 [centre]=198.18.1.1)
work=$(mktemp --directory)

clean_up() {
    local pid space
    for pid in $(jobs -pr); do
        kill "$pid" 2>/dev/null || true
    done
    wait
    for space in "${spaces[@]}"; do
        ip netns delete "$space" 2>/dev/null || true
    done
    rm --recursive --force "$work"
}
trap clean_up EXIT

# END COMMAND...
at() {
    ip netns exec "${spaces[$1]}" "${@:2}"
}

for space in "${spaces[@]}"; do
    ip netns add "$space"
done
at router sysctl --quiet net.ipv4.ip_forward=1
for end in station centre; do
    gateway=${addresses[$end]%.*}.254
    at $end ip link add wire type veth peer name $end netns "${spaces[router]}"
    at router ip address add "$gateway/24" dev $end
    at router ip link set $end up
    at $end ip address add "${addresses[$end]}/24" dev wire
    # Small segments, as on a mobile network, that are not merged before the capture sees them.
    at $end ip link set wire mtu 200 gso_max_segs 1 up
    at $end ip route add default via "$gateway"
done

# NAME END [KEY]: captures one run at one end.
record() {
    ip netns exec "${spaces[$2]}" dumpcap -q -P -i wire -f tcp -w - >"$work/$1.pcap" 2>/dev/null &
    local dumpcap=$!
    until [[ -s $work/$1.pcap ]]; do
        kill -0 "$dumpcap" || fail "dumpcap did not start"
        sleep 0.1
    done
    at centre python3 "$here/ends.py" centre "${addresses[centre]}" "${@:3}" &
    local centre=$!
    at station python3 "$here/ends.py" station "${addresses[centre]}" "${@:3}"
    wait "$centre"
    sleep 2 # for the last retransmissions, and dumpcap reads in batches
    kill "$dumpcap"
    wait "$dumpcap" || true
    gzip --no-name --best <"$work/$1.pcap" >"$here/$1.pcap.gz"
}

openssl req -x509 -newkey ed25519 -nodes -subj /CN=centre -keyout "$work/key.pem" -out "$work/key.pem" 2>/dev/null
rm --force "$here/tls.keys"
record tls centre "$work/key.pem" "$here/tls.keys"

at router nft -f - <<'RULES'
table ip loss {
    chain through { type filter hook forward priority 0; numgen random mod 100 < 12 drop; }
}
RULES
record loss-at-centre centre
record loss-at-station station
