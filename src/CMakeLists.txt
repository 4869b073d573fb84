# The C files of the named folders.
function(rowband_sources result)
    list(TRANSFORM ARGN APPEND "/*.c")
    file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
    set(${result} ${sources} PARENT_SCOPE)
endfunction()

pkg_check_modules(ROWBAND_CORE REQUIRED IMPORTED_TARGET
    fftw3 fftw3f yaml-0.1 muparser sndfile soxr libpng libmysofa)

# The library's code, for the program and the tests to link statically.
rowband_sources(core_sources base text formula dsp matrix mask motion design engine preset api)
add_library(rowband_core STATIC ${core_sources})
target_compile_definitions(rowband_core PRIVATE ROWBAND_VERSION="${PROJECT_VERSION}")
target_link_libraries(rowband_core PUBLIC rowband_flags PkgConfig::ROWBAND_CORE
    fftw3_threads fftw3f_threads Threads::Threads m ${CMAKE_DL_LIBS})
include(dsp/kernels.cmake)

add_library(rowband SHARED $<TARGET_OBJECTS:rowband_core>)
add_library(rowband::rowband ALIAS rowband)
target_include_directories(rowband INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(rowband PRIVATE rowband_core)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/api/exports.map)
target_link_options(rowband PRIVATE LINKER:--version-script=${exports} LINKER:--as-needed)
set_target_properties(rowband PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
    LINK_DEPENDS ${exports} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(ROWBAND_BUILD_PROGRAM)
    pkg_check_modules(ROWBAND_PROGRAM REQUIRED IMPORTED_TARGET
        portaudio-2.0 alsa cairo ncursesw liblo libcjson)
    rowband_sources(program_sources audio plot player screen cli)
    list(FILTER program_sources EXCLUDE REGEX "/cli/main\\.c$")
    add_library(rowband_program_parts STATIC ${program_sources})
    target_link_libraries(rowband_program_parts PUBLIC rowband_core PkgConfig::ROWBAND_PROGRAM)

    add_executable(rowband_program cli/main.c)
    target_link_libraries(rowband_program PRIVATE rowband_program_parts)
    set_target_properties(rowband_program PROPERTIES
        OUTPUT_NAME rowband RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
