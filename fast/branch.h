/* The fast branch: its kernels, and what its contexts keep between calls. */
#ifndef TP_FAST_BRANCH_H
#define TP_FAST_BRANCH_H

#include "core/branch.h"

#include <complex.h>
#include <fftw3.h>

#define TP_DECLARE_FAST_KERNEL(name) tp_kernel tp_fast_##name;
TP_KERNELS(TP_DECLARE_FAST_KERNEL)

enum { TP_FAST_PLANS = 16 };

typedef struct {
    struct {
        size_t length;
        int sign;
        fftw_plan plan;
    } plans[TP_FAST_PLANS];
    size_t next_plan; /* the one to replace */
} tp_fast_state;

#endif
