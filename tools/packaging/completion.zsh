#compdef hydrowire
# SPDX-License-Identifier: GPL-2.0-or-later

local -a own commands=(
    'decode:one line a packet'
    'readings:every measured value'
    'stations:health per station'
    'check:departures from the standards'
    'images:save the pictures'
    'convert:write a log as a capture'
    'gui:Wireshark with the plugin and our profile'
    'tshark:tshark with the plugin'
    'doctor:whether the plugin loads'
    '--help:show the usage'
    '--version:show the version'
)
local -a report=('--json[write JSON]' '--filter[only the frames that match]:display filter: ')

if ((CURRENT == 2)); then
    _describe command commands
    return
fi
case $words[2] in
readings) own=($report '--unique[leave out repeated readings]' '--output[write to a file]:file:_files') ;;
stations) own=($report) ;;
check) own=('--strict[fail on warnings too]' '*--ignore[leave out a kind of finding]:kind: '
            '--junit[write a JUnit report]:file:_files') ;;
esac
_arguments $own '*:input:_files'
