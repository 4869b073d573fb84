# The program of 1.0 as its users built it, and as they would build it today. The headers of a
# target's own come before those of the library that it links.
foreach(headers old_headers new_headers)
    add_executable(test_release_${headers} 1.0/program.c 1.0/constants.c)
    target_link_libraries(test_release_${headers} PRIVATE rowband rowband_flags m)
    add_test(NAME release.${headers} COMMAND test_release_${headers})
endforeach()
target_include_directories(test_release_old_headers PRIVATE 1.0/include)

set(parts sound options symbols json live)
if(ROWBAND_BUILD_PLUGIN)
    list(APPEND parts plugin)
    add_executable(test_release_saved_state saved_state.c)
    target_link_libraries(test_release_saved_state PRIVATE rowband_test_plugin_support)
    add_test(NAME release.saved_state COMMAND test_release_saved_state)
endif()

# Debian's NumPy belongs to the system's Python, which need not be the first on the PATH.
find_program(ROWBAND_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
foreach(part IN LISTS parts)
    add_test(NAME release.${part} COMMAND ${ROWBAND_TEST_PYTHON} -B
        ${CMAKE_CURRENT_SOURCE_DIR}/pin.py check ${PROJECT_BINARY_DIR} ${part})
endforeach()

get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES SKIP_RETURN_CODE 77 ENVIRONMENT
    LSAN_OPTIONS=print_suppressions=0:suppressions=${PROJECT_SOURCE_DIR}/tests/leaks.supp)
