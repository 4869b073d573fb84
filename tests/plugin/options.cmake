pkg_check_modules(ROWBAND_LILV REQUIRED IMPORTED_TARGET lilv-0)
target_link_libraries(rowband_test_plugin_support PUBLIC PkgConfig::ROWBAND_LILV)
target_include_directories(rowband_test_plugin_support PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(rowband_test_plugin_support PUBLIC
    TEST_LV2_PATH="${PROJECT_BINARY_DIR}/lv2")
add_dependencies(rowband_test_plugin_support rowband_lv2)
