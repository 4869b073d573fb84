cmake_minimum_required(VERSION 3.21)
project(rowband VERSION 1.1.0 LANGUAGES C
    DESCRIPTION "Audio filters that change with every sample")

option(ROWBAND_BUILD_PROGRAM "Build the rowband program" ${PROJECT_IS_TOP_LEVEL})
option(ROWBAND_BUILD_PLUGIN "Build the LV2 plug-in" ${PROJECT_IS_TOP_LEVEL})
option(ROWBAND_BUILD_PYTHON "Build the Python package" ${PROJECT_IS_TOP_LEVEL})
option(ROWBAND_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ROWBAND_BUILD_BENCH "Build the benchmarks" OFF)
option(ROWBAND_WERROR "Treat warnings as errors" OFF)
set(ROWBAND_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# What every target of ours is compiled with.
add_library(rowband_flags INTERFACE)
target_include_directories(rowband_flags INTERFACE include src/lib)
target_compile_definitions(rowband_flags INTERFACE _GNU_SOURCE _FILE_OFFSET_BITS=64)
target_compile_options(rowband_flags INTERFACE -Wall -Wextra -Wconversion -Wshadow
    -fno-math-errno -fno-trapping-math $<$<BOOL:${ROWBAND_WERROR}>:-Werror>)
# GCC 12 for ARM64 crashes when it vectorises a double maximum over floats.
if(CMAKE_C_COMPILER_ID STREQUAL "GNU" AND CMAKE_C_COMPILER_VERSION VERSION_LESS 13
   AND CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    target_compile_options(rowband_flags INTERFACE -fno-builtin-fmax -fno-builtin-fmin)
endif()
if(ROWBAND_SANITIZE)
    add_compile_options(-fsanitize=${ROWBAND_SANITIZE} -fno-sanitize-recover=all
        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${ROWBAND_SANITIZE})
    add_compile_definitions(ROWBAND_SANITIZED)
endif()

# The library looks for its presets relative to its own file, in the build tree as once installed.
set(ROWBAND_PRESET_FOLDER share/rowband/presets)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/rowband)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/presets ${PROJECT_BINARY_DIR}/${ROWBAND_PRESET_FOLDER}
    SYMBOLIC)

add_subdirectory(src/lib)
add_subdirectory(src/changeover EXCLUDE_FROM_ALL)
if(ROWBAND_BUILD_PROGRAM)
    add_subdirectory(src/app)
endif()
if(ROWBAND_BUILD_PLUGIN)
    add_subdirectory(src/plugin)
endif()
if(ROWBAND_BUILD_PYTHON)
    add_subdirectory(python)
endif()
add_subdirectory(src/packaging)
if(ROWBAND_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
if(TARGET rowband_program_parts)
    add_executable(zipper_picture EXCLUDE_FROM_ALL scripts/zipper.c) # for scripts/pictures.py
    target_link_libraries(zipper_picture PRIVATE rowband_program_parts)
endif()
if(ROWBAND_BUILD_BENCH)
    add_subdirectory(bench)
endif()
