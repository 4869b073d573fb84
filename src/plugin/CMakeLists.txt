pkg_check_modules(ROWBAND_LV2 REQUIRED IMPORTED_TARGET lv2>=1.18)
set(ROWBAND_LV2_FOLDER lib/lv2 CACHE STRING "Where the plug-in is installed, below the prefix")
set(bundle ${PROJECT_BINARY_DIR}/lv2/rowband.lv2)
set(installed_bundle ${ROWBAND_LV2_FOLDER}/rowband.lv2)

add_library(rowband_lv2 MODULE choice.c effect.c plugin.c state.c stock.c transport.c)
target_include_directories(rowband_lv2 PRIVATE ..)
target_link_libraries(rowband_lv2 PRIVATE
    rowband rowband_changeover rowband_flags PkgConfig::ROWBAND_LV2 Threads::Threads m)
cmake_path(ABSOLUTE_PATH installed_bundle BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
    OUTPUT_VARIABLE full_bundle)
file(RELATIVE_PATH library_from_bundle ${full_bundle} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(rowband_lv2 PROPERTIES PREFIX "" OUTPUT_NAME rowband
    LIBRARY_OUTPUT_DIRECTORY ${bundle} INSTALL_RPATH $ORIGIN/${library_from_bundle})

include(describe.cmake)

install(TARGETS rowband_lv2 DESTINATION ${installed_bundle})
install(DIRECTORY ${bundle}/ DESTINATION ${installed_bundle} FILES_MATCHING PATTERN *.ttl)
