/* Counts a thread's calls to the allocator, from shared libraries too. It defines malloc and its
 * kin, so one file of a test program may include it. */
#ifndef TEST_SUPPORT_HEAP_CALLS_H
#define TEST_SUPPORT_HEAP_CALLS_H

#include <stdbool.h>
#include <stdlib.h>

static _Thread_local volatile size_t heap_calls;

#if defined(__GLIBC__) && !defined(ROWBAND_SANITIZED)
#define HEAP_CALLS_COUNTED true
// NOLINTBEGIN(readability-*, bugprone-macro-parentheses)
#define COUNTED(type, name, real, parameters, call)                                                \
    extern type real parameters;                                                                   \
    __attribute__((visibility("default"))) type name parameters                                    \
    {                                                                                              \
        heap_calls++;                                                                              \
        call;                                                                                      \
    }
COUNTED(void *, malloc, __libc_malloc, (size_t size), return __libc_malloc(size))
COUNTED(void *, calloc, __libc_calloc, (size_t n, size_t size), return __libc_calloc(n, size))
COUNTED(void *, realloc, __libc_realloc, (void *old, size_t size), return __libc_realloc(old, size))
COUNTED(void *, memalign, __libc_memalign, (size_t to, size_t n), return __libc_memalign(to, n))
COUNTED(void *, aligned_alloc, __libc_memalign, (size_t to, size_t n),
        return __libc_memalign(to, n))
COUNTED(void, free, __libc_free, (void *old), __libc_free(old))
// NOLINTEND(readability-*, bugprone-macro-parentheses)
#else
#define HEAP_CALLS_COUNTED false
#endif

#endif
