# SPDX-License-Identifier: GPL-2.0-or-later
# What cmake --install does. Its components:
#   system     the default: the plugin and the extcap in Wireshark's folders, the rest under the prefix
#   bundle     a folder that installs itself for one user; the tarball and the zip hold it
#   personal   lays the bundle out, and runs its installer
function(install_command)
    install(TARGETS hydrowire-command DESTINATION bin ${ARGN})
    install(DIRECTORY ${PROJECT_SOURCE_DIR}/tools/profile DESTINATION share/hydrowire ${ARGN})
    install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION share/hydrowire ${ARGN})
    if(UNIX)
        # The plugin has Dygraphs in it.
        install(FILES /usr/share/doc/libjs-dygraphs/copyright DESTINATION share/hydrowire RENAME LICENSE.dygraphs
                OPTIONAL ${ARGN})
        install(PROGRAMS uninstall DESTINATION share/hydrowire ${ARGN})
        install(FILES hydrowire.1 DESTINATION share/man/man1 ${ARGN})
        install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME hydrowire ${ARGN})
        install(FILES completion.zsh DESTINATION share/zsh/site-functions RENAME _hydrowire ${ARGN})
    endif()
endfunction()

set(bundle COMPONENT bundle EXCLUDE_FROM_ALL)
install_command(${bundle})
install(TARGETS hydrowire DESTINATION plugins/${series}/epan ${bundle})
install(TARGETS hydrowire-serial DESTINATION extcap ${bundle})
if(NOT UNIX)
    return() # tools/windows/build.sh adds the rest
endif()
install(PROGRAMS install uninstall DESTINATION . ${bundle})

install_command(COMPONENT system)
install(TARGETS hydrowire DESTINATION ${Wireshark_PLUGIN_INSTALL_DIR}/epan COMPONENT system)
install(TARGETS hydrowire-serial DESTINATION ${Wireshark_EXTCAP_INSTALL_DIR} COMPONENT system)
install(SCRIPT system.cmake COMPONENT system)

install(CODE "set(rules \"${CMAKE_CURRENT_BINARY_DIR}\")" SCRIPT personal.cmake COMPONENT personal EXCLUDE_FROM_ALL)
