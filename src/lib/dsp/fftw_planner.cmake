# The shared library gets a copy of FFTW to itself, hidden by exports.map: see fftw_planner.h.
set(own_fftw)
foreach(name fftw3_threads fftw3f_threads fftw3 fftw3f)
    find_library(ROWBAND_STATIC_${name} lib${name}.a HINTS ${ROWBAND_CORE_LIBRARY_DIRS})
    mark_as_advanced(ROWBAND_STATIC_${name})
    list(APPEND own_fftw ${ROWBAND_STATIC_${name}})
endforeach()

# Not every system has the archives, or builds them so that they can go in a shared library.
if(NOT own_fftw MATCHES NOTFOUND)
    include(CheckCSourceCompiles)
    set(CMAKE_REQUIRED_LINK_OPTIONS -shared LINKER:--exclude-libs,ALL)
    set(CMAKE_REQUIRED_LIBRARIES ${own_fftw} m)
    check_c_source_compiles("void fftw_init_threads(void), fftwf_init_threads(void);
        int main(void) { fftw_init_threads(); fftwf_init_threads(); }" ROWBAND_OWN_FFTW)
    unset(CMAKE_REQUIRED_LINK_OPTIONS)
    unset(CMAKE_REQUIRED_LIBRARIES)
endif()

if(ROWBAND_OWN_FFTW)
    target_link_libraries(rowband PRIVATE ${own_fftw})
else()
    message(WARNING "Without FFTW's static libraries, librowband shares FFTW's planner and its "
        "settings with the program that loads it, and cannot be unloaded")
    # The shared planner keeps pointers to its lock, which must not be unloaded with us.
    target_link_options(rowband PRIVATE LINKER:-z,nodelete)
endif()
