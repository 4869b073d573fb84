pkg_check_modules(ROWBAND_PROGRAM REQUIRED IMPORTED_TARGET
    portaudio-2.0 alsa cairo ncursesw liblo libcjson)

# Without these, the program has PortAudio alone, and cannot ask a sound server for its rate.
option(ROWBAND_WITH_PIPEWIRE "Play through PipeWire, if its library is found" ON)
if(ROWBAND_WITH_PIPEWIRE)
    pkg_check_modules(ROWBAND_PIPEWIRE IMPORTED_TARGET libpipewire-0.3>=0.3.48)
endif()
pkg_check_modules(ROWBAND_PULSE IMPORTED_TARGET libpulse)

# All but main(), for the tests and the benchmarks to link too.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.c$")
if(NOT TARGET PkgConfig::ROWBAND_PIPEWIRE)
    list(FILTER sources EXCLUDE REGEX "/device/pipewire_[^/]*$")
endif()
add_library(rowband_program_parts STATIC ${sources})
target_include_directories(rowband_program_parts PUBLIC .)
target_link_libraries(rowband_program_parts PUBLIC
    rowband_core rowband_changeover PkgConfig::ROWBAND_PROGRAM)
foreach(server PIPEWIRE PULSE)
    if(TARGET PkgConfig::ROWBAND_${server})
        target_link_libraries(rowband_program_parts PRIVATE PkgConfig::ROWBAND_${server})
        target_compile_definitions(rowband_program_parts PUBLIC RB_HAVE_${server})
    endif()
endforeach()

add_executable(rowband_program cli/main.c)
target_link_libraries(rowband_program PRIVATE rowband_program_parts)
set_target_properties(rowband_program PROPERTIES
    OUTPUT_NAME rowband RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
