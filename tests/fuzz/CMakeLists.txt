# fuzz_NAME.c is a libFuzzer target when scripts/fuzz builds it, and otherwise the test fuzz.NAME,
# which replays corpus/NAME.
file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
foreach(source IN LISTS targets)
    string(REGEX REPLACE ".*/fuzz_(.*)\\.c" "\\1" name ${source})
    add_executable(fuzz_${name} ${source})
    target_include_directories(fuzz_${name} PRIVATE ..)
    target_compile_definitions(fuzz_${name} PRIVATE
        TEST_CORPUS_DIR="${CMAKE_CURRENT_SOURCE_DIR}/corpus")
    target_link_libraries(fuzz_${name} PRIVATE
        rowband_core $<TARGET_NAME_IF_EXISTS:rowband_program_parts>)
    if(ROWBAND_LIBFUZZER)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    else()
        target_sources(fuzz_${name} PRIVATE replay.c)
        file(GLOB corpus CONFIGURE_DEPENDS corpus/${name}/*)
        add_test(NAME fuzz.${name} COMMAND fuzz_${name} ${corpus})
    endif()
endforeach()

pkg_search_module(ROWBAND_FUZZ_HDF5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
target_link_libraries(fuzz_sofa PRIVATE PkgConfig::ROWBAND_FUZZ_HDF5)
