pkg_check_modules(ROWBAND_CORE REQUIRED IMPORTED_TARGET
    fftw3 fftw3f yaml-0.1 sndfile soxr libpng qhull_r)

# The library's code, for the program and the tests to link statically.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(rowband_core STATIC ${sources})
target_compile_definitions(rowband_core PRIVATE ROWBAND_VERSION="${PROJECT_VERSION}")
target_link_libraries(rowband_core PUBLIC rowband_flags PkgConfig::ROWBAND_CORE
    fftw3_threads fftw3f_threads Threads::Threads m ${CMAKE_DL_LIBS})
include(dsp/kernels.cmake)
include(mask/sofa/hdf5.cmake)

add_library(rowband SHARED $<TARGET_OBJECTS:rowband_core>)
add_library(rowband::rowband ALIAS rowband)
target_include_directories(rowband INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
include(dsp/fftw_planner.cmake)
target_link_libraries(rowband PRIVATE rowband_core)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/api/exports.map)
target_link_options(rowband PRIVATE LINKER:--version-script=${exports} LINKER:--as-needed)
set_target_properties(rowband PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
    LINK_DEPENDS ${exports} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
