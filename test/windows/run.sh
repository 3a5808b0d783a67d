#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Installs from the zip under Wine, on a new Chinese Windows, and runs the tests there. tools/test --windows runs it
# in the Debian 13 root, and gives it the options for ctest.
set -euo pipefail
# shellcheck source=test/windows/make_tshark.sh
source "$(dirname "$(readlink -f "$0")")/make_tshark.sh"
install_packages locales unzip wine wine64 "${TEST_PACKAGES[@]}"

make_tshark
[[ -e /usr/lib/locale/zh_CN.UTF-8 ]] || localedef --no-archive -i zh_CN -f UTF-8 zh_CN.UTF-8

stage=$work/stage
export WINEPREFIX=$stage/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winewayland.drv='
export LC_CTYPE=zh_CN.UTF-8 # code page 936, with the messages of Windows in English
export TZ=UTC0 # or tshark 4.0 prints the name of the zone in that code page
rm -rf "$stage"
mkdir -p "$stage"/{bin,test,下载} "$WINEPREFIX"
wineserver --persistent
wineboot --init >/dev/null 2>&1
# Each test has a folder of its own for temporary files.
for name in TEMP TMP; do
    wine reg delete 'HKCU\Environment' /v $name /f >/dev/null
    wine reg delete 'HKLM\System\CurrentControlSet\Control\Session Manager\Environment' /v $name /f >/dev/null
done
wireshark=$WINEPREFIX/drive_c/Program\ Files/Wireshark
cp --recursive "$installed" "$wireshark"
unzip -q "$build"/packages/hydrowire-*-windows-x64.zip -d "$stage/下载"
wine cmd /c "$stage"/下载/*/install.cmd </dev/null >"$stage/install.log" || fail "$(cat "$stage/install.log")"

# A test has settings of its own, and on Windows those hold the personal plugins. So they become the global ones.
user=$WINEPREFIX/drive_c/users/$(id --user --name)/AppData
mv "$user/Roaming/Wireshark/plugins" "$wireshark"

# Scripts stand where the tests look for the programs of a build: wrap NAME PROGRAM
wrap() {
    printf '#!/bin/sh\nexec %s "%s" "$@"\n' "$root/test/windows/as_windows" "$2" >"$stage/$1"
    chmod +x "$stage/$1"
}
wrap bin/hydrowire "$user/Local/Programs/hydrowire/bin/hydrowire.exe"
wrap bin/tshark "$wireshark/tshark.exe"
cmake --build "$work/product-4.0" --target read_logs >/dev/null
cp "$work/product-4.0/test/read_logs.exe" "$wireshark"
wrap test/read_logs "$wireshark/read_logs.exe"

PATH=$stage/bin:$PATH ctest --test-dir "$work/product-4.0" --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
