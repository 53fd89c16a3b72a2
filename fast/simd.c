/* Each loop is written once and compiled for each instruction set. */
#include "fast/simd_correlation.h"
#include "fast/simd_roots.h"
#include "fast/simd_rotation.h"

#define DEFINE_LOOP(set, attribute, name, parameters, arguments)                                   \
    __attribute__((attribute)) static void name##_##set parameters { name arguments; }
#define LIST_LOOP(set, attribute, name, parameters, arguments) name##_##set,
#define DEFINE_KERNELS(set, attribute)                                                             \
    TP_LOOPS(DEFINE_LOOP, set, attribute)                                                          \
    static const tp_simd set = {#set, TP_LOOPS(LIST_LOOP, set, attribute)};

DEFINE_KERNELS(plain, noinline)
#ifdef __x86_64__
DEFINE_KERNELS(avx2, target("avx2,fma"))
DEFINE_KERNELS(avx512, target("avx512f,fma"))
#endif

const tp_simd *tp_fast_simd(size_t index) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && index-- == 0)
        return &avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && index-- == 0)
        return &avx2;
#endif
    return index == 0 ? &plain : NULL;
}
