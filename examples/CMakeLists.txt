# Builds the examples against an installed rowband:
#     cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.21)
project(rowband_examples LANGUAGES C)

find_package(rowband 1 REQUIRED)
foreach(example filter position)
    add_executable(${example} ${example}.c)
    target_link_libraries(${example} PRIVATE rowband::rowband)
endforeach()
