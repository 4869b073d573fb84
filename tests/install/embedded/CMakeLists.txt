# A C++ project that takes rowband in as a subproject.
cmake_minimum_required(VERSION 3.21)
project(embedded LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(rowband SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/../../..)
FetchContent_MakeAvailable(rowband)
foreach(unwanted rowband_program rowband_lv2 rowband_test_support)
    if(TARGET ${unwanted})
        message(FATAL_ERROR "${unwanted} is built in a subproject")
    endif()
endforeach()

add_executable(embedded main.cpp)
target_link_libraries(embedded PRIVATE rowband::rowband)
