cmake_minimum_required(VERSION 3.21)
project(rowband VERSION 1.0.0 LANGUAGES C
    DESCRIPTION "Audio filters that change with every sample")

option(ROWBAND_BUILD_PROGRAM "Build the rowband program" ${PROJECT_IS_TOP_LEVEL})
option(ROWBAND_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ROWBAND_BUILD_BENCH "Build the benchmarks" OFF)
option(ROWBAND_WERROR "Treat warnings as errors" OFF)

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
target_include_directories(rowband_flags INTERFACE include src)
target_compile_definitions(rowband_flags INTERFACE _GNU_SOURCE _FILE_OFFSET_BITS=64)
target_compile_options(rowband_flags INTERFACE -Wall -Wextra -Wconversion -Wshadow
    -fno-math-errno -fno-trapping-math $<$<BOOL:${ROWBAND_WERROR}>:-Werror>)

add_subdirectory(src)
if(ROWBAND_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
if(ROWBAND_BUILD_BENCH)
    add_subdirectory(bench)
endif()
