# SPDX-License-Identifier: GPL-2.0-or-later
# The last step of a system-wide install. What it writes is relative, so that it holds under DESTDIR too.

# Where a folder of the installation really is.
function(locate variable folder)
    get_filename_component(folder "${folder}" ABSOLUTE)
    file(MAKE_DIRECTORY "$ENV{DESTDIR}${folder}")
    get_filename_component(folder "$ENV{DESTDIR}${folder}" REALPATH)
    set(${variable} "${folder}" PARENT_SCOPE)
endfunction()

# What uninstall removes. An earlier install may have put its plugin under another x.y.
locate(share "${CMAKE_INSTALL_PREFIX}/share/hydrowire")
set(record "")
if(EXISTS "${share}/installed.txt")
    file(STRINGS "${share}/installed.txt" record ENCODING UTF-8)
endif()
foreach(file IN LISTS CMAKE_INSTALL_MANIFEST_FILES)
    get_filename_component(name "${file}" NAME)
    locate(folder "${file}/..")
    file(RELATIVE_PATH file "${share}" "${folder}/${name}")
    list(APPEND record "${file}")
endforeach()
list(REMOVE_DUPLICATES record)
list(JOIN record "\n" record)
file(WRITE "${share}/installed.txt" "${record}\n")
