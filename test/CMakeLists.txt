# SPDX-License-Identifier: GPL-2.0-or-later
set(environment
    HYDROWIRE_PLUGIN_DIR=${PROJECT_BINARY_DIR}/plugins
    PYTHONPATH=${PROJECT_SOURCE_DIR}/tools:${PROJECT_SOURCE_DIR}/test
    PYTHONPYCACHEPREFIX=${CMAKE_CURRENT_BINARY_DIR}/pycache
    PYTHONDONTWRITEBYTECODE=)
# The tests start tshark a thousand times. It starts in half the time without its dictionaries, and with huge pages.
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/no_data)
set(quick_start
    WIRESHARK_DATA_DIR=${CMAKE_CURRENT_BINARY_DIR}/no_data
    GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=33554432)

if(WIN32)
    # windows/run.sh lays the programs out there.
    list(APPEND environment HYDROWIRE_UNDER_WINE=1)
    list(TRANSFORM environment REPLACE "^(HYDROWIRE_PLUGIN_DIR=.*)/plugins$" "\\1/../stage/plugins")
endif()

# The interpreter itself: a version manager's shim takes as long as tshark to start.
execute_process(COMMAND ${Python3_EXECUTABLE} -c "import sys; print(sys.executable, end='')" OUTPUT_VARIABLE interpreter)

function(add_python_test name)
    add_test(NAME ${name} COMMAND ${interpreter} ${ARGN})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment};${quick_start}" TIMEOUT 600)
endfunction()

if(NOT HYDROWIRE_INSTRUMENT STREQUAL fuzz)
    add_executable(read_logs harness/read_logs.c harness/start.c)
    target_link_libraries(read_logs PRIVATE protocols)
endif()

file(GLOB_RECURSE recipes CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} pcaps/*.recipe)
foreach(recipe IN LISTS recipes)
    string(REGEX REPLACE "\\.recipe$" "" name ${recipe})
    add_python_test(${name} -m harness.cases ${CMAKE_CURRENT_SOURCE_DIR}/${recipe})
endforeach()

add_python_test(truth -m truth.judge)

if(WIN32)
    foreach(name IN ITEMS archives check command exits exports findings inputs live log_exports logs stations)
        add_python_test(test_${name} ${CMAKE_CURRENT_SOURCE_DIR}/product/test_${name}.py)
    endforeach()
    foreach(name IN ITEMS install console serial)
        add_python_test(windows/${name} ${CMAKE_CURRENT_SOURCE_DIR}/windows/test_${name}.py)
    endforeach()
    return()
endif()

file(GLOB units CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS units)
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE protocols)
    add_test(NAME unit/${name} COMMAND ${name})
endforeach()

add_executable(fuzzer fuzz/packets.c fuzz/seals.c fuzz/session.c fuzz/target.c harness/start.c)
add_executable(frame_fuzzer fuzz/packets.c fuzz/seals.c fuzz/session.c fuzz/frame_target.c harness/start.c)
add_executable(scan_fuzzer fuzz/packets.c fuzz/seals.c fuzz/scan_target.c harness/start.c)
add_executable(log_fuzzer fuzz/log_target.c harness/start.c)
set(inputs_of_fuzzer inputs)
set(inputs_of_frame_fuzzer inputs)
set(inputs_of_scan_fuzzer inputs)
set(inputs_of_log_fuzzer logs)
foreach(target IN ITEMS fuzzer frame_fuzzer scan_fuzzer log_fuzzer)
    target_link_libraries(${target} PRIVATE protocols)
    if(HYDROWIRE_INSTRUMENT STREQUAL fuzz)
        target_link_options(${target} PRIVATE -fsanitize=fuzzer)
    else()
        # Any other build runs the inputs that once failed.
        set(name fuzz/${target})
        target_sources(${target} PRIVATE fuzz/replay.c)
        file(GLOB inputs CONFIGURE_DEPENDS fuzz/${inputs_of_${target}}/*)
        add_test(NAME ${name} COMMAND ${target} ${inputs})
        set_tests_properties(${name} PROPERTIES ENVIRONMENT WIRESHARK_CONFIG_DIR=${CMAKE_CURRENT_BINARY_DIR}/no_data)
    endif()
endforeach()

add_library(adapter MODULE harness/adapter.c)
target_compile_definitions(adapter PRIVATE _GNU_SOURCE)
set_target_properties(adapter PROPERTIES C_VISIBILITY_PRESET default)

file(GLOB scripts CONFIGURE_DEPENDS product/test_*.py)
foreach(script IN LISTS scripts)
    get_filename_component(name ${script} NAME_WE)
    add_python_test(${name} ${script})
endforeach()

# These need Wireshark as it is installed.
set_tests_properties(test_gui test_install PROPERTIES ENVIRONMENT "${environment}")
# An instrumented build leaves these out: they bound the address space, start extcaps, or test the tools.
set_tests_properties(test_floods test_foreign test_gui test_install test_docs test_extcap test_generator test_interface
                     test_includes test_imports test_page test_texts test_log_exports test_capture PROPERTIES LABELS plain)
# Where two other versions of Wireshark have them, CI leaves these out on 4.4.
set_property(TEST test_floods test_foreign test_damage APPEND PROPERTY LABELS long)
# The longest go first.
set_tests_properties(test_foreign test_floods test_damage test_install test_peers test_tcp test_losses
                     PROPERTIES COST 100)
