# The tests write their SOFA files with HDF5 itself.
pkg_check_modules(ROWBAND_TEST_HDF5 REQUIRED IMPORTED_TARGET hdf5)
target_link_libraries(rowband_test_measured_support PUBLIC PkgConfig::ROWBAND_TEST_HDF5)
