# SPDX-License-Identifier: GPL-2.0-or-later
# The command and the serial extcap. They link no library of Wireshark's, so one build serves every version of it.
pkg_check_modules(ARCHIVE REQUIRED IMPORTED_TARGET libarchive)
pkg_check_modules(SERIALPORT REQUIRED IMPORTED_TARGET libserialport)
pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET glib-2.0>=2.68)

# A file that is named for a system is built only there.
function(find_sources variable)
    list(TRANSFORM ARGN APPEND /*.c)
    file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
    if(WIN32)
        list(FILTER sources EXCLUDE REGEX "_posix\\.c$")
    else()
        list(FILTER sources EXCLUDE REGEX "_windows\\.c$")
    endif()
    set(${variable} ${sources} PARENT_SCOPE)
endfunction()

find_sources(sources base)
add_library(program_base STATIC ${sources} ../common/codecs/chinese.c ../common/codecs/language.c)
add_dependencies(program_base texts)
target_include_directories(program_base PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
target_compile_definitions(program_base PUBLIC _DEFAULT_SOURCE _FILE_OFFSET_BITS=64 HYDRO_VERSION="${PROJECT_VERSION}")
target_link_libraries(program_base PUBLIC PkgConfig::GLIB m)
if(WIN32)
    target_compile_definitions(program_base PUBLIC LIBARCHIVE_STATIC WIN32_LEAN_AND_MEAN)
    target_link_libraries(program_base PUBLIC ntdll)
    target_link_options(program_base PUBLIC -static)
endif()

find_sources(sources command inputs running)
add_executable(hydrowire-command ${sources}
               ../common/codecs/magic.c ../common/codecs/number.c ../common/codecs/quote.c)
target_link_libraries(hydrowire-command PRIVATE program_base PkgConfig::ARCHIVE)
set_target_properties(hydrowire-command PROPERTIES
                      OUTPUT_NAME hydrowire RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_sources(sources serial)
add_executable(hydrowire-serial ${sources})
target_link_libraries(hydrowire-serial PRIVATE program_base PkgConfig::SERIALPORT)
set_target_properties(hydrowire-serial PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/extcap)
