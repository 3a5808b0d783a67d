# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Cross-builds tshark.exe 4.0, with the DLL names of Wireshark's installer. It runs in the Debian 13 root.

# shellcheck source=tools/windows/libraries.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../tools/windows/libraries.sh"
install_packages flex perl

shared=$work/shared
installed=$work/Wireshark
export MSYSTEM=UCRT64 WIRESHARK_TARGET_PLATFORM=win64

build_glib_dll() {
    enter_source glib2.0
    sed -i "s/soversion : soversion,/& name_prefix : '',/" {glib,gmodule,gthread}/meson.build
    configure_glib made
    ninja -C made {glib/glib,gmodule/gmodule,gthread/gthread}-2.0-0.dll glib/gspawn-win64-helper{,-console}.exe
    install_glib made "$shared"
    install -D --target-directory "$shared/bin" made/*/*.dll made/glib/gspawn*.exe
    for name in glib gmodule gthread; do
        install -D "made/$name/$name-2.0.dll.a" "$shared/lib/lib$name-2.0.dll.a"
    done
}

gather_libraries() {
    local folder=$work/sources/prebuilt
    for package in "$work"/downloads/{oldest/*mingw*,pcap/*}; do
        dpkg-deb --extract "$package" "$folder"
    done
    cp --recursive "$folder"/usr/x86_64-w64-mingw32/{bin,include,lib} "$shared"
    cp --recursive "$folder"/usr/include/pcap* "$static"/include/{libintl,pcre2,zconf,zlib}.h "$shared/include"
    cp "$static"/lib/lib{pcre2-8,z}.a "$shared/lib"
    # Windows does not mind the case of a name.
    for name in VersionHelpers Windows Ws2tcpip; do
        echo "#include <${name,,}.h>" >"$shared/include/$name.h"
    done
}

build_cares() {
    enter_source c-ares
    configure "$shared" -B made -DCARES_BUILD_TOOLS=OFF -DCMAKE_C_FLAGS_RELEASE=-DINADDRSZ=4 # a patch needs it
    cmake --build made --target install
}

configure_tshark() {
    enter_source wireshark
    gcc -w -o lemon tools/lemon/lemon.c
    sed -i "s|\$<TARGET_FILE:lemon>|$PWD/lemon|" cmake/modules/UseLemon.cmake
    sed -i '/^#include "config.h"/a #include <wsutil/feature_list.h>' capture/capture-wpcap.c
    # Wine's read() stays at the end of a file that grows, until a seek.
    sed -i '/^file_clearerr(FILE_T stream)/{n;s/$/ ws_lseek64(stream->fd, 0, SEEK_CUR);/}' wiretap/file_wrappers.c
    PKG_CONFIG_LIBDIR=$shared configure "$shared" -B made \
        -DCMAKE_C_FLAGS_RELEASE='-O0 -w -fpermissive -DPCRE2_STATIC' -DHAVE_C99_VSNPRINTF=ON -DENABLE_WERROR=OFF \
        -DBUILD_{wireshark,sharkd,mmdbresolve,androiddump,sshdump,ciscodump,wifidump,etwdump}=OFF -DENABLE_LUA=OFF
}

build_tshark() {
    cd "$work/sources/wireshark" || exit
    cmake --build made --target tshark dumpcap
    mkdir -p "$installed/extcap"
    cp made/run/{*.dll,tshark.exe,dumpcap.exe} "$shared"/bin/{*.dll,gspawn*} "/usr/$HOST/lib/libwinpthread-1.dll" "$installed"
}

# As the manual has it done on Windows.
build_in_tree() {
    cd "$work/sources/wireshark" || exit
    ln --symbolic --force --no-target-directory "$root" plugins/epan/hydrowire
    echo 'set(CUSTOM_PLUGIN_SRC_DIR plugins/epan/hydrowire)' >CMakeListsCustom.txt
    cmake made
    cmake --build made --target hydrowire
}

make_tshark() {
    build_libraries
    once glib-dll build_glib_dll
    once prebuilt gather_libraries
    once c-ares build_cares
    once tshark-configuration configure_tshark
    once tshark build_tshark
    rm -f "$work/logs/in-tree.done"
    once in-tree build_in_tree
}
