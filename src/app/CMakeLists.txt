pkg_check_modules(ROWBAND_PROGRAM REQUIRED IMPORTED_TARGET
    portaudio-2.0 alsa cairo ncursesw liblo libcjson)

# All but main(), for the tests and the benchmarks to link too.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.c$")
add_library(rowband_program_parts STATIC ${sources})
target_include_directories(rowband_program_parts PUBLIC .)
target_link_libraries(rowband_program_parts PUBLIC
    rowband_core rowband_changeover PkgConfig::ROWBAND_PROGRAM)

add_executable(rowband_program cli/main.c)
target_link_libraries(rowband_program PRIVATE rowband_program_parts)
set_target_properties(rowband_program PROPERTIES
    OUTPUT_NAME rowband RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
