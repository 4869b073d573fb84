if(NOT ROWBAND_BUILD_PROGRAM)
    message(FATAL_ERROR "The tests need the program: add -DROWBAND_BUILD_TESTS=OFF")
endif()
pkg_check_modules(ROWBAND_CHECK REQUIRED IMPORTED_TARGET check)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(rowband_test_support STATIC ${support_sources})
target_include_directories(rowband_test_support PUBLIC . lib app)
target_compile_definitions(rowband_test_support PUBLIC
    TEST_SOURCE_DIR="${PROJECT_SOURCE_DIR}" TEST_PROGRAM="${PROJECT_BINARY_DIR}/rowband")
target_link_libraries(rowband_test_support PUBLIC rowband_program_parts PkgConfig::ROWBAND_CHECK)

set(sanitizer_options
    LSAN_OPTIONS=print_suppressions=0:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp
    TSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/threads.supp)
# The definition is slow enough as it is.
set_source_files_properties(support/reference.c PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=all")

# The folders mirror those of src. In a folder called AREA, test_NAME.c is the program
# test_AREA_NAME and the test AREA.NAME. The other C files there are shared by its tests, and its
# options.cmake may add to them.
file(GLOB_RECURSE folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
list(TRANSFORM folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES folders)
if(NOT ROWBAND_BUILD_PLUGIN)
    list(REMOVE_ITEM folders plugin)
endif()
foreach(folder IN LISTS folders)
    cmake_path(GET folder FILENAME area)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
    set(shared_sources ${sources})
    list(FILTER shared_sources EXCLUDE REGEX "/test_[^/]*$")
    list(FILTER sources INCLUDE REGEX "/test_[^/]*$")
    set(support rowband_test_support)
    if(shared_sources)
        set(support rowband_test_${area}_support)
        add_library(${support} STATIC ${shared_sources})
        target_link_libraries(${support} PUBLIC rowband_test_support)
    endif()
    foreach(source IN LISTS sources)
        string(REGEX REPLACE ".*/test_(.*)\\.c" "\\1" name ${source})
        add_executable(test_${area}_${name} ${source})
        target_link_libraries(test_${area}_${name} PRIVATE ${support})
        add_test(NAME ${area}.${name} COMMAND test_${area}_${name})
        set_tests_properties(${area}.${name} PROPERTIES SKIP_RETURN_CODE 77 ENVIRONMENT
            "${sanitizer_options}")
    endforeach()
    include(${folder}/options.cmake OPTIONAL)
endforeach()

add_subdirectory(fuzz)
add_subdirectory(release)
# Python cannot load a library that was built with a sanitizer.
if(ROWBAND_BUILD_PYTHON AND NOT ROWBAND_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
    add_subdirectory(python)
    add_subdirectory(docs)
endif()
