enable_language(CXX)
find_library(ROWBAND_ZITA zita-convolver REQUIRED)
pkg_search_module(ROWBAND_BENCH_HDF5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)

file(GLOB sources CONFIGURE_DEPENDS *.c *.cpp)
add_executable(rowband_bench ${sources} ${PROJECT_SOURCE_DIR}/tests/support/reference.c
    ${PROJECT_SOURCE_DIR}/tests/lib/measured/sofa_file.c)
target_include_directories(rowband_bench PRIVATE ${PROJECT_SOURCE_DIR}/tests
    ${PROJECT_SOURCE_DIR}/tests/lib)
target_compile_definitions(rowband_bench PRIVATE BENCH_PROGRAM="${PROJECT_BINARY_DIR}/rowband"
    BENCH_PLUGIN="$<TARGET_FILE:rowband_lv2>")
target_link_libraries(rowband_bench PRIVATE rowband_program_parts ${ROWBAND_ZITA} ${CMAKE_DL_LIBS}
    PkgConfig::ROWBAND_BENCH_HDF5)
add_dependencies(rowband_bench rowband_lv2)

# The direct form gets every advantage that a compiler can give it.
set(best_options -O3 -march=native -fassociative-math -fno-signed-zeros -ffp-contract=fast)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    list(APPEND best_options -mprefer-vector-width=512)
endif()
set_source_files_properties(direct_form.c PROPERTIES COMPILE_OPTIONS "${best_options}")
