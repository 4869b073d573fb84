# The tests write their SOFA files with HDF5 itself.
pkg_search_module(ROWBAND_TEST_HDF5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
target_link_libraries(rowband_test_measured_support PUBLIC PkgConfig::ROWBAND_TEST_HDF5)
