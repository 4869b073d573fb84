add_test(NAME python.package COMMAND ${ROWBAND_PYTHON} -B
    ${CMAKE_CURRENT_SOURCE_DIR}/test_package.py)
set_tests_properties(python.package PROPERTIES ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;ROWBAND_PROGRAM=${PROJECT_BINARY_DIR}/rowband")
