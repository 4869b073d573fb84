# HDF5 is compiled against but not linked: hdf5_file.c loads it, by the name that it has here.
# On Debian, plain hdf5 is a link that may lead to a build for MPI.
pkg_search_module(ROWBAND_HDF5 REQUIRED hdf5-serial>=1.10.7 hdf5>=1.10.7)
list(GET ROWBAND_HDF5_LINK_LIBRARIES 0 hdf5_library)
execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${hdf5_library} OUTPUT_VARIABLE hdf5_header ERROR_QUIET)
if(hdf5_header MATCHES "SONAME +([^\n]+)")
    set(hdf5_library ${CMAKE_MATCH_1})
endif()
set(ROWBAND_HDF5_LIBRARY ${hdf5_library} CACHE INTERNAL "")
list(TRANSFORM ROWBAND_HDF5_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE hdf5_includes)
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/hdf5_file.c PROPERTIES
    COMPILE_OPTIONS "${hdf5_includes}" COMPILE_DEFINITIONS RB_HDF5_LIBRARY="${hdf5_library}")
