# Only the kernel sets are built for newer processors, and dispatch.c checks before it uses one.
set(kernel_options -ffp-contract=fast)
# They parse nothing, and take minutes to compile with a fuzzer's counters and checks.
if(ROWBAND_LIBFUZZER)
    list(APPEND kernel_options -fno-sanitize=all)
endif()
set_source_files_properties(dsp/kernels_generic.c PROPERTIES COMPILE_OPTIONS "${kernel_options}")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    list(APPEND kernel_options -mavx2 -mfma)
    set_source_files_properties(dsp/kernels_avx2.c PROPERTIES COMPILE_OPTIONS "${kernel_options}")
    list(APPEND kernel_options -mavx512f -mavx512dq -mavx512vl -mprefer-vector-width=512)
    set_source_files_properties(dsp/kernels_avx512.c PROPERTIES COMPILE_OPTIONS "${kernel_options}")
endif()
