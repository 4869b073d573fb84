pkg_check_modules(ROWBAND_LILV REQUIRED IMPORTED_TARGET lilv-0)
target_link_libraries(rowband_test_plugin_support PUBLIC PkgConfig::ROWBAND_LILV)
target_include_directories(rowband_test_plugin_support PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(rowband_test_plugin_support PUBLIC
    TEST_LV2_PATH="${PROJECT_BINARY_DIR}/lv2")
add_dependencies(rowband_test_plugin_support rowband_lv2)

add_executable(fftw_host ${CMAKE_CURRENT_LIST_DIR}/fftw_host/main.c)
target_link_libraries(fftw_host PRIVATE rowband_flags fftw3f ${CMAKE_DL_LIBS})
add_dependencies(test_plugin_hosts fftw_host)
if(ROWBAND_OWN_FFTW)
    target_compile_definitions(test_plugin_hosts PRIVATE TEST_FFTW_HOST="$<TARGET_FILE:fftw_host>")
endif()
