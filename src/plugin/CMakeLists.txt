pkg_check_modules(ROWBAND_LV2 REQUIRED IMPORTED_TARGET lv2>=1.18)
set(ROWBAND_LV2_FOLDER lib/lv2 CACHE STRING "Where the plug-in is installed, below the prefix")
set(bundle ${PROJECT_BINARY_DIR}/lv2/rowband.lv2)
set(installed_bundle ${ROWBAND_LV2_FOLDER}/rowband.lv2)

add_library(rowband_lv2 MODULE choice.c effect.c plugin.c)
target_include_directories(rowband_lv2 PRIVATE ..)
target_link_libraries(rowband_lv2 PRIVATE
    rowband rowband_changeover rowband_flags PkgConfig::ROWBAND_LV2 Threads::Threads m)
cmake_path(ABSOLUTE_PATH installed_bundle BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
    OUTPUT_VARIABLE full_bundle)
file(RELATIVE_PATH library_from_bundle ${full_bundle} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(rowband_lv2 PROPERTIES PREFIX "" OUTPUT_NAME rowband
    LIBRARY_OUTPUT_DIRECTORY ${bundle} INSTALL_RPATH $ORIGIN/${library_from_bundle})

# The two plug-ins differ only in their audio ports: an input and an output for each channel.
function(rowband_describe_plugin layout)
    set(index 8)
    foreach(channel IN LISTS ARGN)
        foreach(direction In Out)
            string(STRIP "${direction} ${channel}" name)
            string(TOLOWER "${name}" symbol)
            string(REPLACE " " "_" symbol "${symbol}")
            string(APPEND audio_ports " , [
        a lv2:${direction}putPort , lv2:AudioPort ;
        lv2:index ${index} ;
        lv2:symbol \"${symbol}\" ;
        lv2:name \"${name}\"
    ]")
            math(EXPR index "${index} + 1")
        endforeach()
    endforeach()
    configure_file(plugin.ttl.in ${bundle}/${layout}.ttl @ONLY)
endfunction()
rowband_describe_plugin(mono " ")
rowband_describe_plugin(stereo Left Right)

# Each shipped preset is an entry in the host's preset menu.
file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/presets/*.yaml)
foreach(preset IN LISTS presets)
    cmake_path(GET preset STEM LAST_ONLY name)
    string(APPEND preset_entries "
<urn:rowband:preset:${name}>
    a pset:Preset ;
    lv2:appliesTo <urn:rowband:mono> , <urn:rowband:stereo> ;
    rdfs:label \"${name}\" ;
    state:state [ <urn:rowband:preset> \"${name}\" ] .
")
endforeach()
configure_file(manifest.ttl.in ${bundle}/manifest.ttl @ONLY)

install(TARGETS rowband_lv2 DESTINATION ${installed_bundle})
install(FILES ${bundle}/manifest.ttl ${bundle}/mono.ttl ${bundle}/stereo.ttl
    DESTINATION ${installed_bundle})
