#compdef hydrowire
# SPDX-License-Identifier: GPL-2.0-or-later

local -a own commands=(
    'decode:one line a packet'
    'readings:every measured value'
    'stations:health per station'
    'check:departures from the standards'
    'report:one page of HTML'
    'images:save the pictures'
    'convert:write logs as a capture'
    'gui:Wireshark with the plugin and our profile'
    'tshark:tshark with the plugin'
    'doctor:whether the plugin loads'
    'install:from a package, for you alone'
    'uninstall:remove the installation'
    '--help:show the usage'
    '--version:show the version'
)
local -a reading=('*--filter[only the frames that match]:display filter: ' '--follow[read a log as it grows]'
                  '*-i[capture live]:interface:_net_interfaces' '--lang[the language of messages]:language:(en zh)')
local output='--output[write to a file]:file:_files'
local -a report=($reading $output '--json[write JSON]')

if ((CURRENT == 2)); then
    _describe command commands
    return
fi
case $words[2] in
decode | report) own=($reading $output) ;;
images) own=($reading) ;;
readings) own=($report '--unique[leave out repeated readings]') ;;
stations) own=($report '--wide[every figure]') ;;
check) own=($report '--strict[fail on warnings too]' '*--ignore[leave out a kind of finding]:kind: '
            '--junit[write a JUnit report]:file:_files' '--explain[give causes and remedies]') ;;
esac
_arguments $own '*:input:_files'
