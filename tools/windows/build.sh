#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Cross-builds the zip for Windows into /build/packages. tools/package runs it in the Debian 13 root.
set -euo pipefail
# shellcheck source=tools/windows/libraries.sh
source "$(dirname "$(readlink -f "$0")")/libraries.sh"

SERIES=(4.0 4.4 4.6)
here=$root/tools/windows

# The headers and import libraries of one series. A plugin uses the GLib and the Libgcrypt that come with Wireshark.
make_kit() {
    local kit=$work/kit-$1 packages=("$work"/downloads/{oldest,wireshark-"$1"}/*)
    rm -rf "$kit"
    mkdir -p "$kit"/{include,lib,unpacked}
    for package in "${packages[@]}"; do
        [[ $package != *-dev_* ]] || dpkg-deb --extract "$package" "$kit/unpacked"
    done
    mv "$kit"/unpacked/usr/{include/wireshark,x86_64-w64-mingw32/include/*} "$kit/include"
    rm -r "$kit/unpacked"
    cp --recursive "$static"/include/{glib*,gmodule*} "$kit/include"
    sed -i '/_STATIC_COMPILATION/d' "$kit/include/glibconfig.h"
    python3 "$here/imports.py" list "$kit/lib" "$1" "${packages[@]}"
    for list in "$kit"/lib/*.def; do
        $HOST-dlltool --input-def "$list" --output-lib "${list%.def}.a"
    done
}

# build_part SERIES TARGET...: the programs are the same for every series.
build_part() {
    local kit=$work/kit-$1 folder=$work/product-$1
    sed "s/@MAJOR@/${1%.*}/; s/@MINOR@/${1#*.}/" "$here/WiresharkConfig.cmake.in" >"$kit/WiresharkConfig.cmake"
    configure "$kit" -S "$root" -B "$folder" -DWireshark_DIR="$kit" -DCMAKE_PREFIX_PATH="$kit;$static" \
        -DCMAKE_C_FLAGS_RELEASE=-O2
    cmake --build "$folder" --target "${@:2}"
}

# For Notepad: copy_as_text FROM TO
copy_as_text() {
    mkdir -p "$(dirname "$2")"
    sed 's/$/\r/' "$1" >"$2"
}

# The licence of each thing that is linked in, and the Debian sources that it was built from.
add_licences() {
    local name
    local -A files=([glib2.0]=LICENSES/LGPL-2.1-or-later.txt [pcre2]=LICENCE.md [zlib]=LICENSE [bzip2]=LICENSE
        [xz-utils]=COPYING.0BSD [libzstd]=LICENSE [lz4]=lib/LICENSE [libarchive]=COPYING [libserialport]=COPYING)
    for name in "${!files[@]}"; do
        copy_as_text "$work/sources/$name/${files[$name]}" "$1/$name.txt"
    done
    copy_as_text /usr/share/doc/libjs-dygraphs/copyright "$1/dygraphs.txt"
    copy_as_text /usr/share/common-licenses/GPL-3 "$1/GPL-3.txt"
    copy_as_text /usr/share/doc/mingw-w64-common/copyright "$1/mingw-w64.txt"
    copy_as_text /usr/share/doc/gcc-mingw-w64-base/copyright "$1/gcc-runtime.txt"
    copy_as_text <(
        cat "$here/licences.txt"
        for name in "${!files[@]}"; do ls "$work/downloads/$name"; done | sort
    ) "$1/README.txt"
}

build_libraries
for series in "${SERIES[@]}"; do
    once "kit-$series" make_kit "$series"
    rm -f "$work/logs/product-$series.done"
done
once product-4.0 build_part 4.0 product
once product-4.4 build_part 4.4 hydrowire
once product-4.6 build_part 4.6 hydrowire

name=hydrowire-$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' "$work/product-4.0/CMakeCache.txt")-windows-x64
tree=$work/zip/$name
rm -rf "$work/zip" "$build/packages/$name.zip"
cmake --install "$work/product-4.0" --strip --component bundle --prefix "$tree" >/dev/null
for series in "${SERIES[@]}"; do
    plugin=plugins/$series/epan/hydrowire.dll
    install -D --strip --strip-program $HOST-strip "$work/product-$series/$plugin" "$tree/$plugin"
    python3 "$here/imports.py" check "$work/kit-$series/lib" "$tree/$plugin"
done
python3 "$here/imports.py" check . "$tree"/{bin,extcap}/*.exe
for file in install.cmd uninstall.cmd README.txt; do
    copy_as_text "$here/$file" "$tree/$file"
done
sed -i '1s/^/\xEF\xBB\xBF/' "$tree/README.txt" # or an older Notepad reads the local code page
add_licences "$tree/share/hydrowire/licences"
mkdir -p "$build/packages"
(cd "$work/zip" && zip --quiet --recurse-paths -X -9 "$build/packages/$name.zip" "$name")
