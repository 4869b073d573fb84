foreach(name guides recipes)
    add_test(NAME docs.${name} COMMAND ${ROWBAND_PYTHON} -B
        ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
    set_tests_properties(docs.${name} PROPERTIES SKIP_RETURN_CODE 77 ENVIRONMENT
        "PYTHONPATH=${PROJECT_BINARY_DIR}/python;ROWBAND_BUILD=${PROJECT_BINARY_DIR}")
endforeach()
if(NOT ROWBAND_BUILD_PLUGIN)
    set_tests_properties(docs.guides PROPERTIES DISABLED ON)
endif()
