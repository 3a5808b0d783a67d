# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Cross-builds the libraries that are linked into the programs for Windows. It runs in the Debian 13 root.

# shellcheck source=tools/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../setup.sh"
install_packages dpkg-dev g++-mingw-w64-ucrt64 gcc-mingw-w64-ucrt64 make meson python3-packaging zip

HOST=x86_64-w64-mingw32ucrt
work=$build/windows
static=$work/static
export PKG_CONFIG_LIBDIR=$static/lib/pkgconfig

# once NAME COMMAND...: its output shows only if it fails, and it is not run again once it has passed.
once() {
    local log=$work/logs/$1
    [[ ! -e $log.done ]] || return 0
    echo "hydrowire: building $1 for Windows" >&2
    mkdir -p "$work/logs"
    ("${@:2}") >"$log" 2>&1 &
    wait $! || fail "the build of $1 failed:"$'\n'"$(tail --lines 40 "$log")"
    mv "$log" "$log.done"
}

# Unpacks a source package anew, and enters it.
enter_source() {
    local files=$work/downloads/$1 folder=$work/sources/$1
    rm -rf "$folder"
    mkdir -p "$work/sources"
    if ! dpkg-source --no-check --no-copy --extract "$files"/*.dsc "$folder"; then
        rm -rf "$folder"
        mkdir "$folder"
        tar --extract --file "$files"/*.orig.tar.*[z2] --strip-components 1 --directory "$folder"
    fi
    cd "$folder" || exit
}

# configure PREFIX OPTION...
configure() {
    cmake -G Ninja --toolchain "$root/tools/windows/toolchain.cmake" -DCMAKE_PREFIX_PATH="$1" \
        -DCMAKE_INSTALL_PREFIX="$1" -DCMAKE_BUILD_TYPE=Release "${@:2}"
}

# build_with_cmake SOURCE OPTION...
build_with_cmake() {
    enter_source "$1"
    configure "$static" -B made -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF -DCMAKE_C_FLAGS_RELEASE=-O1 "${@:2}"
    cmake --build made --target install
}

# For those that need no configuring: build_from_files SOURCE LIBRARY 'HEADERS' 'FILES AND FLAGS'
# shellcheck disable=SC2086 # they are lists
build_from_files() {
    enter_source "$1"
    $HOST-gcc -O2 -c $4
    $HOST-ar rcs "$static/lib/lib$2.a" ./*.o
    cp $3 "$static/include"
}

# configure_glib OPTION...: Meson asks for libffi, which only GObject needs.
configure_glib() {
    printf 'Name: libffi\nDescription: none\nVersion: 3.4\n' >"$static/lib/pkgconfig/libffi.pc"
    meson setup --cross-file "$root/tools/windows/toolchain.ini" --wrap-mode nodownload --optimization 1 \
        -Ddebug=false -Dglib_debug=disabled -Dtests=false -Dnls=disabled -Dintrospection=disabled -Dsysprof=disabled \
        -D{c,cpp}_args="-I$static/include -DPCRE2_STATIC" -Dc_link_args="-L$static/lib" "$@"
}

# install_glib BUILD PREFIX: its headers, since Meson installs nothing until GIO is built too.
install_glib() {
    mkdir -p "$2/include/glib/deprecated"
    cp glib/glib.h gmodule/gmodule.h "$1/glib/glibconfig.h" "$2/include"
    cp glib/*.h "$1"/glib/{glib-visibility,gversionmacros}.h "$2/include/glib"
    cp glib/deprecated/*.h "$2/include/glib/deprecated"
    install -D "$1/gmodule/gmodule-visibility.h" --target-directory "$2/include/gmodule"
}

# describe NAME VERSION LIBRARIES, for pkg-config.
describe() {
    printf 'Name: %s\nDescription: static\nVersion: %s\nCflags: -I%s\nLibs: -L%s %s\n' \
        "$1" "$2" "$static/include" "$static/lib" "$3" >"$static/lib/pkgconfig/$1.pc"
}

build_glib() {
    enter_source glib2.0
    cp "$root/tools/windows/libintl.h" "$static/include"
    configure_glib --default-library static made
    ninja -C made glib/libglib-2.0.a gmodule/gmodule-visibility.h
    install_glib made "$static"
    $HOST-ar rcs "$static/lib/libglib-2.0.a" made/glib/{.,gnulib,libcharset}/*.p/*.obj
    describe glib-2.0 "$(sed -n 's/^Version: //p' made/meson-private/glib-2.0.pc)" \
        '-lglib-2.0 -lpcre2-8 -lole32 -luuid -lws2_32'
}

build_libserialport() {
    build_from_files libserialport serialport libserialport.h \
        '-DLIBSERIALPORT_MSBUILD -D_USRDLL serialport.c timing.c windows.c'
    describe libserialport 0 '-lserialport -lsetupapi -lcfgmgr32'
}

# Only what reads. Its own configuring takes minutes to find out what MinGW has, so that is written down here.
build_libarchive() {
    enter_source libarchive
    cd libarchive || exit
    printf '#define HAVE_%s 1\n' {BZLIB,CTYPE,ERRNO,FCNTL,INTTYPES,IO,LIMITS,LOCALE,LZ4,LZMA,SIGNAL,STDARG,STDINT}_H \
        {STDLIB,STRING,SYS_STAT,SYS_TYPES,TIME,UNISTD,WCHAR,WCTYPE,WINCRYPT,ZLIB,ZSTD}_H LIB{LZ4,LZMA,Z,ZSTD} \
        DECL_{{INT32,INT64,INTMAX}_{MIN,MAX},{SIZE,SSIZE,UINT32,UINT64,UINTMAX}_MAX} {INTMAX,UINTMAX,WCHAR}_T EILSEQ \
        LOCALTIME_S MBRTOWC MEMMOVE SETLOCALE STR{CHR,DUP,ERROR,NLEN,RCHR} WC{RTOMB,SCMP,SCPY,SLEN,TOMB} \
        WMEM{CMP,CPY,MOVE} >config.h
    $HOST-gcc -O1 -c -I. -I"$static/include" -DHAVE_CONFIG_H -D__LIBARCHIVE_CONFIG_H_INCLUDED -DLIBARCHIVE_STATIC \
        -DLZMA_API_STATIC -D{uid,gid}_t=short filter_fork_windows.c xxhash.c \
        archive_{acl,blake2*,check_magic,cmdline,cryptor,entry{,_sparse,_stat,_strmode,_xattr},hmac,options}.c \
        archive_{ppmd?,random,rb,read{,_add_passphrase,_open_fd,_set_options},string*,util,virtual,windows}.c \
        archive_read_support_{filter_{bzip2,gzip,lz4,program,xz,zstd},format_{7zip,empty,rar*,raw,tar,zip}}.c
    $HOST-ar rcs "$static/lib/libarchive.a" ./*.o
    cp archive{,_entry}.h "$static/include"
    describe libarchive 0 '-larchive -lz -lbz2 -llzma -lzstd -llz4'
}

build_for_archives() {
    once bzip2 build_from_files bzip2 bz2 bzlib.h 'blocksort.c bzlib.c *compress.c *table.c huffman.c'
    once lz4 build_from_files lz4 lz4 'lib/lz4.h lib/lz4hc.h' '-O1 lib/lz4.c lib/lz4hc.c'
    once zstd build_from_files libzstd zstd 'lib/zstd.h lib/zstd_errors.h' \
        '-O1 -DZSTD_DISABLE_ASM lib/common/*.c lib/decompress/*.c'
    once xz build_with_cmake xz-utils -DXZ_{NLS,DOC,THREADS,TOOL_XZ,TOOL_XZDEC,TOOL_LZMADEC,TOOL_LZMAINFO}=no
    once libarchive build_libarchive
}

build_libraries() {
    mkdir -p "$static"/{include,lib/pkgconfig}
    once zlib build_from_files zlib z 'zlib.h zconf.h' '*.c'
    describe zlib 1.3 -lz
    build_for_archives &
    local archives=$!
    once libserialport build_libserialport
    once pcre2 build_with_cmake pcre2 -DPCRE2_BUILD_{TESTS,PCRE2GREP}=OFF
    once glib build_glib
    wait $archives
}
