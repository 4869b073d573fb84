# What `cmake --install` and `cpack` deliver. No installed file names the prefix, so an
# installation can be moved.
include(CMakePackageConfigHelpers)

install(TARGETS rowband EXPORT rowband INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/rowband TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/presets/ DESTINATION ${ROWBAND_PRESET_FOLDER})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/rowband)
install(EXPORT rowband NAMESPACE rowband:: FILE rowbandConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(rowbandConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rowbandConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH include_from_pkgconfig
    ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(rowband.pc.in rowband.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rowband.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(TARGET rowband_program)
    install(TARGETS rowband_program)
    configure_file(rowband.1.in rowband.1 @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rowband.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES rowband.bash RENAME rowband
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
    # Debian's zsh reads one folder under /usr and another under /usr/local.
    foreach(folder site-functions vendor-completions)
        install(FILES rowband.zsh RENAME _rowband DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${folder})
    endforeach()
endif()

if(PROJECT_IS_TOP_LEVEL)
    install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC)
    install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)

    set(CPACK_GENERATOR DEB)
    set(CPACK_SOURCE_GENERATOR "")
    set(CPACK_STRIP_FILES ON)
    set(CPACK_PACKAGE_CONTACT "The rowband project" CACHE STRING "The package's maintainer")
    set(CPACK_PACKAGE_DESCRIPTION
        "rowband plays sound through a filter that has a new mask for every sample. This package
holds the program, its presets, the C library, the Python package and the LV2 plug-in.")
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION sound)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    # No linker sees these: HDF5 is loaded when it is needed, and libmysofa1 has the default head.
    execute_process(COMMAND dpkg-query --search "*/${ROWBAND_HDF5_LIBRARY}"
        OUTPUT_VARIABLE hdf5_owner ERROR_QUIET)
    string(REGEX MATCH "^[^:]+" hdf5_package "${hdf5_owner}libhdf5-dev")
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "${hdf5_package}, libmysofa1")
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-dejavu-core, python3-numpy")
    include(CPack)
endif()
