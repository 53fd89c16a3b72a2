/* What a branch provides: one kernel for each file of core/methods/ that has a twin in fast/. */
#ifndef TP_CORE_BRANCH_H
#define TP_CORE_BRANCH_H

#include "core/context.h"
#include "registry.h"

#include <truepole/method.h>

/* Gets input and options that core has checked, with every default filled in. */
typedef tp_status tp_kernel(tp_context *ctx, const tp_input *input, const void *options,
                            tp_result *result);

#define TP_KERNEL_ID(name) TP_KERNEL_##name,
typedef enum { TP_KERNELS(TP_KERNEL_ID) TP_KERNEL_COUNT } tp_kernel_id;

struct tp_branch {
    const char *name;
    size_t state_size;  /* zeroed for a new context */
    size_t max_entries; /* of a dense matrix */
    tp_status (*run)(tp_context *ctx, tp_kernel_id kernel, const tp_input *input,
                     const void *options, tp_result *result);
    void (*release)(tp_context *ctx);
};

#endif
