/* The reference branch. A kernel makes one attempt at the working precision; TP_UNDECIDED brings
 * it back, with an empty result, at twice as many bits. */
#ifndef TP_REF_BRANCH_H
#define TP_REF_BRANCH_H

#include "core/branch.h"
#include "ref/ball.h"

#define TP_DECLARE_REF_KERNEL(name) tp_kernel tp_ref_##name;
TP_KERNELS(TP_DECLARE_REF_KERNEL)

/* Bits of the present attempt. */
slong tp_ref_precision(const tp_context *ctx);

/* Raises the present attempt by `bits`, as far as the limit allows, and returns its precision. For
 * a kernel that expects to lose that much, and for which a wasted attempt is dear. */
slong tp_ref_expect_loss(tp_context *ctx, size_t bits);

#endif
