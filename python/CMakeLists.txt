# The Python package loads the library that lies beside it, which here is a link to the real one.
file(GLOB sources CONFIGURE_DEPENDS rowband/*.py rowband/py.typed)
set(library librowband.so.${PROJECT_VERSION_MAJOR})

# PYTHONPATH=BUILD/python uses it without installing.
set(built ${CMAKE_CURRENT_BINARY_DIR}/rowband)
file(MAKE_DIRECTORY ${built})
foreach(source IN LISTS sources ITEMS ${PROJECT_BINARY_DIR}/${library})
    cmake_path(GET source FILENAME name)
    file(CREATE_LINK ${source} ${built}/${name} SYMBOLIC)
endforeach()

# Debian's NumPy belongs to the system's Python, which need not be the first on the PATH.
find_program(ROWBAND_PYTHON python3 HINTS /usr/bin DOC "The Python to install the package for")
set(python_version 3)
if(ROWBAND_PYTHON)
    execute_process(COMMAND ${ROWBAND_PYTHON} -c "import sys; print('%d.%d' % sys.version_info[:2])"
        OUTPUT_VARIABLE python_version OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
configure_file(install.cmake.in install.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install.cmake)
