# SPDX-License-Identifier: GPL-2.0-or-later
cmake_minimum_required(VERSION 3.18)
project(hydrowire VERSION 0.2.0 LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Inside Wireshark's own tree, that has found the libraries already.
if(TARGET epan)
    set(standalone OFF)
    set(series ${PLUGIN_PATH_ID})
    include_directories(SYSTEM ${GCRYPT_INCLUDE_DIRS})
    set(libraries ${GCRYPT_LIBRARIES} ${M_LIBRARIES})
else()
    set(standalone ON)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "The type of build" FORCE)
    endif()
    find_package(Wireshark CONFIG REQUIRED)
    find_library(GLIB_LIBRARY glib-2.0 REQUIRED)
    find_library(GCRYPT_LIBRARY NAMES gcrypt libgcrypt-20 REQUIRED)
    set(series ${Wireshark_MAJOR_VERSION}.${Wireshark_MINOR_VERSION})
    set(libraries ${GLIB_LIBRARY} ${GCRYPT_LIBRARY} $<$<BOOL:${UNIX}>:m>)
endif()

# The headers of Libgcrypt 1.9 are the first with SM4, the cipher of HJ 212-2025.
find_file(GCRYPT_HEADER gcrypt.h HINTS ${GCRYPT_INCLUDE_DIRS} REQUIRED)
file(STRINGS ${GCRYPT_HEADER} gcrypt_version REGEX "^#define GCRYPT_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9.]+" gcrypt_version "${gcrypt_version}")
if(gcrypt_version VERSION_LESS 1.9)
    message(FATAL_ERROR "Libgcrypt 1.9 or later is needed, for SM4: ${GCRYPT_HEADER} is of ${gcrypt_version}")
endif()
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

# Strict C11 hides what only POSIX declares, and -Wpedantic and -Wvla refuse what MSVC lacks.
option(HYDROWIRE_WERROR "Treat warnings as errors" ${standalone})
if(MSVC)
    add_compile_options(/W3 /utf-8 $<$<BOOL:${HYDROWIRE_WERROR}>:/WX>)
else()
    add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wvla -Wformat=2 -Wmissing-prototypes
                        $<$<BOOL:${HYDROWIRE_WERROR}>:-Werror> $<$<PLATFORM_ID:Linux>:-fno-plt>)
endif()

set(HYDROWIRE_INSTRUMENT "" CACHE STRING "For the tests: sanitize, fuzz or coverage")
set(flags_sanitize -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
# Tracing comparisons takes half of the time, and the seeds have the constants that it would find.
set(flags_fuzz ${flags_sanitize} -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
set(flags_coverage --coverage -O0)
add_compile_options(${flags_${HYDROWIRE_INSTRUMENT}})
add_link_options(${flags_${HYDROWIRE_INSTRUMENT}})

# Each table becomes build/tables/PROTOCOL_NAME.c and .h.
file(GLOB tables CONFIGURE_DEPENDS common/tables/*/*.tsv)
list(TRANSFORM tables REPLACE "^.*/([^/]+)/([^/]+)\\.tsv$" "${PROJECT_BINARY_DIR}/tables/\\1_\\2.c"
     OUTPUT_VARIABLE table_sources)
list(TRANSFORM table_sources REPLACE "\\.c$" ".h" OUTPUT_VARIABLE table_headers)
add_custom_command(
    OUTPUT ${table_sources} ${table_headers}
    COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/tools/generate_table.py ${PROJECT_BINARY_DIR}/tables ${tables}
    DEPENDS tools/generate_table.py ${tables}
    COMMENT "Generating the code tables"
    VERBATIM)

# The Chinese texts become build/texts/texts.h. That fails if the sources have a text that they lack.
file(GLOB texts CONFIGURE_DEPENDS common/texts/*.tsv)
file(GLOB speakers CONFIGURE_DEPENDS common/*/*.[ch] plugins/*/*.[ch] programs/*/*.[ch])
add_custom_command(
    OUTPUT ${PROJECT_BINARY_DIR}/texts/checked BYPRODUCTS ${PROJECT_BINARY_DIR}/texts/texts.h
    COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/tools/generate_texts.py ${PROJECT_BINARY_DIR}/texts
    DEPENDS tools/generate_texts.py ${texts} ${speakers}
    COMMENT "Checking the Chinese texts"
    VERBATIM)
add_custom_target(texts DEPENDS ${PROJECT_BINARY_DIR}/texts/checked)

find_path(HYDROWIRE_DYGRAPHS dygraph.min.js PATHS /usr/share/javascript/dygraphs NO_CMAKE_FIND_ROOT_PATH
          DOC "The folder of dygraph.min.js and dygraph.min.css, for the plots of the page")
file(GLOB page_parts CONFIGURE_DEPENDS plugins/reports/page/*.js plugins/reports/page/*.css)
if(HYDROWIRE_DYGRAPHS)
    list(APPEND page_parts ${HYDROWIRE_DYGRAPHS}/dygraph.min.js ${HYDROWIRE_DYGRAPHS}/dygraph.min.css)
else()
    message(WARNING "Dygraphs is not found, so the page will have no plots. HYDROWIRE_DYGRAPHS names its folder")
endif()
set(page ${PROJECT_BINARY_DIR}/assets/page.h)
add_custom_command(
    OUTPUT ${page}
    COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/tools/embed_page.py ${page}
            ${PROJECT_SOURCE_DIR}/plugins/reports/page/page.html ${page_parts}
    DEPENDS tools/embed_page.py plugins/reports/page/page.html ${page_parts}
    COMMENT "Embedding the page"
    VERBATIM)

file(GLOB common_sources CONFIGURE_DEPENDS common/*/*.c)
add_library(common STATIC ${common_sources} ${table_sources})
add_dependencies(common texts)
target_include_directories(common PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
target_link_libraries(common PUBLIC epan wiretap wsutil ${libraries})

file(GLOB plugin_sources CONFIGURE_DEPENDS plugins/*/*.c)
add_library(protocols OBJECT ${plugin_sources} ${page})
target_link_libraries(protocols PUBLIC common)
target_compile_definitions(protocols PRIVATE HYDRO_VERSION="${PROJECT_VERSION}")

if(standalone)
    add_library(hydrowire MODULE)
    set_target_properties(hydrowire PROPERTIES
                          PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins/${series}/epan)
    find_package(PkgConfig REQUIRED)
    add_subdirectory(programs)
    add_custom_target(product DEPENDS hydrowire hydrowire-command hydrowire-serial)
    add_subdirectory(tools/packaging)
    if(NOT WIN32)
        include(tools/packaging/stand_ins.cmake)
    endif()
    enable_testing()
    add_subdirectory(test)
else()
    include(WiresharkPlugin)
    set_module_info(hydrowire ${PROJECT_VERSION_MAJOR} ${PROJECT_VERSION_MINOR} ${PROJECT_VERSION_PATCH} 0)
    set(PLUGIN_FILES "")
    add_wireshark_plugin_library(hydrowire epan)
    install_plugin(hydrowire epan)
endif()
target_link_libraries(hydrowire PRIVATE protocols)
