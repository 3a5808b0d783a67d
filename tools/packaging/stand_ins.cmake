# SPDX-License-Identifier: GPL-2.0-or-later
# build/plugins and build/extcap stand in for Wireshark's folders, so they link to the stock files too.

function(link_files from to)
    file(GLOB_RECURSE files RELATIVE ${from} ${from}/*)
    list(FILTER files EXCLUDE REGEX hydrowire)
    foreach(file IN LISTS files)
        get_filename_component(folder ${to}/${file} DIRECTORY)
        file(MAKE_DIRECTORY ${folder})
        file(CREATE_LINK ${from}/${file} ${to}/${file} SYMBOLIC COPY_ON_ERROR)
    endforeach()
endfunction()

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/extcap ${PROJECT_BINARY_DIR}/share/hydrowire)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/tools/profile ${PROJECT_BINARY_DIR}/share/hydrowire/profile SYMBOLIC)
# In the build folder of 0.1.0 this is a link to a script.
if(IS_SYMLINK ${PROJECT_BINARY_DIR}/extcap/hydrowire-serial)
    file(REMOVE ${PROJECT_BINARY_DIR}/extcap/hydrowire-serial)
endif()
if(NOT Wireshark_PLUGIN_INSTALL_DIR OR NOT Wireshark_EXTCAP_INSTALL_DIR)
    message(FATAL_ERROR "Wireshark ${Wireshark_VERSION} in ${Wireshark_DIR} names no plugin or extcap folder")
endif()
link_files(${Wireshark_PLUGIN_INSTALL_DIR} ${PROJECT_BINARY_DIR}/plugins/${series})
link_files(${Wireshark_EXTCAP_INSTALL_DIR} ${PROJECT_BINARY_DIR}/extcap)
