#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes mqtt.pcapng and coap.pcapng: the messages of SL/T 812.1 7.4, as mosquitto and libcoap carry them.
# It runs its own servers on 127.0.0.1, and needs the right to capture there. test/product/test_peers.py reads the result.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$(readlink -f "$0")")/../../tools/setup.sh"
install_packages iproute2 libcoap3-bin mosquitto mosquitto-clients
PATH=$PATH:/usr/sbin

host=127.0.0.1
mqtt_port=1883
coap_port=5683
up=1A/0031504270   # centre, station (7.4.1.2 a)
down=0031504270/1A # station, centre (7.4.1.2 b)

work=$(mktemp --directory)
clean_up() {
    local pid
    for pid in $(jobs -pr); do
        kill "$pid" 2>/dev/null || true
    done
    wait
    rm --recursive --force "$work"
}
trap clean_up EXIT

# Writes the payload $1 from the hex digits that follow.
hex() {
    tr --delete ' ' <<<"${*:2}" | basenc --base16 --decode >"$work/$1"
}

text() {
    printf '%b' "${@:2}" >"$work/$1"
}

hex report 0101 240520080002 F1F1 0031504270 48 F0F0 2405200800 3923 00012345 3812 1268
hex acknowledgement 0101 240520080003
text ascii_report "0102240520080502" "ST 0031504270 H TT 2405200805 Z 12.468 PJ 6.5 "
hex query 0000 240520081001
hex answer 0103 240520081002 F1F1 0031504270 48 F0F0 2405200810 3923 00012987
hex sl812 7E7E 1A 0031504270 A3C1 33 001D 02 0104 240520081502 F1F1 0031504270 48 F0F0 2405200815 3923 00013579 03 8AA6
hex sl427 681C68 B3 4102030900 C0 0075140030 8642970000 00002000 001508200524 00 98 16
text hj212 "##0140QN=20240520081500123;ST=32;CN=2011;PW=730194;MN=010000A8900016F000317C52;Flag=4;" \
    "CP=&&DataTime=20240520081500;w01018-Rtd=28.6,w01018-Flag=N&&5780\r\n"
hex joyo 686F0068 CA 0111390000 0D 70 04 08994A66 40E20100 07000000 00 3B01 6501 15 C8 16
text json '{"level":12.5,"unit":"m"}'
text word online
hex cbor A2 617A F94A40 6176 0C

# Waits up to ten seconds for a command to succeed.
await() {
    for _ in {1..100}; do
        "$@" && return
        sleep 0.1
    done
    fail "gave up waiting for: $*"
}

is_bound() {
    [[ $(ss --no-header --listening --tcp --udp "sport = :$1") ]]
}

# Starts a server on the port $1. Nothing is sent to a server that was there before.
serve() {
    ! is_bound "$1" || fail "port $1 is in use: stop the server that has it"
    "${@:2}" >"$work/server.log" 2>&1 &
    server=$!
    await is_bound "$1"
    kill -0 "$server" || fail "$2 did not start: $(<"$work/server.log")"
}

# Captures what the filter $2 passes while the function $1_session runs, and stops the server.
# The file is pcap at first, since dumpcap's pcapng names the hardware, the system and the interface.
record() {
    dumpcap -q -P -i lo -f "host $host and $2" -w - >"$work/$1.pcap" 2>"$work/$1.log" &
    local dumpcap=$!
    await test -s "$work/$1.pcap"
    "$1_session"
    sleep 1 # dumpcap reads in batches
    kill "$dumpcap" "$server"
    wait "$dumpcap" "$server" || true
    editcap -F pcapng "$work/$1.pcap" "$root/test/peers/$1.pcapng"
}

# CLIENT TOPIC PAYLOAD [OPTION...]
publish() {
    mosquitto_pub --host "$host" --port "$mqtt_port" --id "$1" --topic "$2" --file "$work/$3" "${@:4}"
}

mqtt_session() {
    # The centre takes the three bare reports, and leaves.
    stdbuf --output=L mosquitto_sub --host "$host" --port "$mqtt_port" --id centre-in --topic "1A/#" --qos 1 \
        -C 3 -W 20 --debug >"$work/subscriber.log" &
    local subscriber=$!
    await grep --quiet --text SUBACK "$work/subscriber.log"

    publish station "$up/32" report --qos 1
    publish centre "$down/32" acknowledgement
    publish station "$up/32" ascii_report --qos 2
    publish centre "$down/37" query --protocol-version mqttv5
    publish station "$up/37" answer --protocol-version mqttv5 --property publish message-expiry-interval 60
    wait "$subscriber"

    local protocol
    for protocol in sl812 sl427 hj212 joyo; do
        publish modem "frames/$protocol" "$protocol"
    done

    publish other foreign/level json
    publish other foreign/state word
    publish other foreign/compact cbor
    publish other "$up/32" json
}

# PATH [OPTION...]
request() {
    coap-client-notls -B 5 -a "$host" "${@:2}" "coap://$host:$coap_port/$1" >/dev/null
}

# PATH PAYLOAD [OPTION...]
put() {
    request "$1" -m put -f "$work/$2" "${@:3}"
}

coap_session() {
    put "$up/32" report
    put "$down/32" acknowledgement -t application/octet-stream
    put "$up/32" ascii_report -t text/plain
    put "$down/37" query -t application/octet-stream
    request "$down/37" -m get # the station fetches the command
    put "$up/37" answer -t application/octet-stream -N

    put frames/sl812 sl812
    put frames/sl427 sl427 -t application/octet-stream
    put frames/hj212 hj212 -t text/plain
    put frames/joyo joyo -t application/octet-stream

    put foreign/level json -t application/json
    put foreign/state word
    put foreign/state word -t text/plain
    put foreign/compact cbor -t application/octet-stream
    put "$up/32" json -t text/plain
}

printf '%s\n' "listener $mqtt_port $host" "allow_anonymous true" >"$work/mosquitto.conf"
serve "$mqtt_port" mosquitto --config-file "$work/mosquitto.conf"
record mqtt "tcp port $mqtt_port"

serve "$coap_port" coap-server-notls -A "$host" -p "$coap_port" -d 20
record coap "udp port $coap_port"
