# SPDX-License-Identifier: GPL-2.0-or-later
# A personal install does what the user of the tarball does.
if(NOT "$ENV{DESTDIR}" STREQUAL "")
    message(FATAL_ERROR "A personal install takes no DESTDIR. To stage one, use --component bundle")
endif()
file(REMOVE_RECURSE "${rules}/bundle")
execute_process(COMMAND "${CMAKE_COMMAND}" --install "${rules}" --config "${CMAKE_INSTALL_CONFIG_NAME}"
                        --component bundle --prefix "${rules}/bundle" OUTPUT_QUIET RESULT_VARIABLE failed)
if(NOT failed)
    execute_process(COMMAND "${rules}/bundle/install" RESULT_VARIABLE failed)
endif()
file(REMOVE_RECURSE "${rules}/bundle")
if(failed)
    message(FATAL_ERROR "The personal install failed")
endif()
