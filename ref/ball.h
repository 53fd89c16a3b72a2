/* Arb's balls under either of its homes, and variables that clear themselves. */
#ifndef TP_REF_BALL_H
#define TP_REF_BALL_H

#include "core/context.h"

#include <mpfr.h> /* before FLINT 3, which declares its conversions only if it has seen this */

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpz_mat.h>
#include <flint/ulong_extras.h>
#if __FLINT_RELEASE >= 30000
#include <flint/acb_dft.h>
#include <flint/acb_mat.h>
#include <flint/acb_poly.h>
#include <flint/arb_mat.h>
#else
#include <acb_dft.h>
#include <acb_mat.h>
#include <acb_poly.h>
#endif

/* TP_ARB(x) declares an arb_t that is 0 and is cleared at the end of its block, and so on. */
#define TP_DEFINE_CLEANUP(type)                                                                    \
    static inline void tp_ref_cleanup_##type(type##_t *x) { type##_clear(*x); }
TP_DEFINE_CLEANUP(mag)
TP_DEFINE_CLEANUP(arb)
TP_DEFINE_CLEANUP(acb)
TP_DEFINE_CLEANUP(fmpz)
TP_DEFINE_CLEANUP(fmpq)
TP_DEFINE_CLEANUP(arb_mat)
TP_DEFINE_CLEANUP(acb_mat)
TP_DEFINE_CLEANUP(fmpz_mat)
TP_DEFINE_CLEANUP(fmpq_mat)

#define TP_LOCAL(type, name, ...)                                                                  \
    __attribute__((cleanup(tp_ref_cleanup_##type))) type##_t name;                                 \
    type##_init(__VA_ARGS__)
#define TP_MAG(x) TP_LOCAL(mag, x, x)
#define TP_ARB(x) TP_LOCAL(arb, x, x)
#define TP_ACB(x) TP_LOCAL(acb, x, x)
#define TP_FMPZ(x) TP_LOCAL(fmpz, x, x)
#define TP_FMPQ(x) TP_LOCAL(fmpq, x, x)
#define TP_ARB_MAT(x, rows, columns) TP_LOCAL(arb_mat, x, x, rows, columns)
#define TP_ACB_MAT(x, rows, columns) TP_LOCAL(acb_mat, x, x, rows, columns)
#define TP_FMPZ_MAT(x, rows, columns) TP_LOCAL(fmpz_mat, x, x, rows, columns)
#define TP_FMPQ_MAT(x, rows, columns) TP_LOCAL(fmpq_mat, x, x, rows, columns)

/* Zeros in scratch memory, which may outlive the function that takes them. NULL if out of memory.
 */
mag_ptr tp_ref_mags(tp_context *ctx, size_t count);
arb_ptr tp_ref_arbs(tp_context *ctx, size_t count);
acb_ptr tp_ref_acbs(tp_context *ctx, size_t count);
fmpq *tp_ref_fmpqs(tp_context *ctx, size_t count);
acb_mat_struct *tp_ref_matrix(tp_context *ctx, size_t rows, size_t columns);

/* Returns TP_NO_MEMORY from the calling function if one of those gave NULL. */
#define TP_HAVE(pointer)                                                                           \
    do {                                                                                           \
        if (!(pointer))                                                                            \
            return TP_NO_MEMORY;                                                                   \
    } while (0)
#define TP_MAGS(ctx, name, count)                                                                  \
    mag_ptr name = tp_ref_mags(ctx, count);                                                        \
    TP_HAVE(name)
#define TP_ARBS(ctx, name, count)                                                                  \
    arb_ptr name = tp_ref_arbs(ctx, count);                                                        \
    TP_HAVE(name)
#define TP_ACBS(ctx, name, count)                                                                  \
    acb_ptr name = tp_ref_acbs(ctx, count);                                                        \
    TP_HAVE(name)

/* Asks for another attempt at a higher precision. The words complete "could not ...". */
#define TP_RETRY(ctx, ...) TP_FAIL(ctx, TP_UNDECIDED, __VA_ARGS__)

/* |z|^2, and the sum of that over a vector. */
void tp_ref_abs2(arb_t result, const acb_t z, slong prec);
void tp_ref_norm2(arb_t result, acb_srcptr vector, slong count, slong prec);

/* An upper bound on the largest modulus. */
void tp_ref_largest(mag_t result, acb_srcptr vector, slong count);

/* Encloses arg z modulo 2 pi, so that a ball across the negative real axis gives one around pi.
 * A ball that holds 0 gives [-pi, pi]. */
void tp_ref_argument(arb_t result, const acb_t z, slong prec);

/* Whether a < b, or TP_UNDECIDED. `what` completes "could not decide". */
TP_CHECKED tp_status tp_ref_less(tp_context *ctx, const arb_t a, const arb_t b, const char *what,
                                 bool *less);

/* order[0 .. count - 1] lists z by ascending argument, and the larger first where those overlap. */
TP_CHECKED tp_status tp_ref_order_by_argument(tp_context *ctx, acb_srcptr z, size_t count,
                                              slong prec, size_t *order);

/* C = A^H B, and the conjugate of each entry of a vector. */
void tp_ref_adjoint_mul(acb_mat_t C, const acb_mat_t A, const acb_mat_t B, slong prec);
void tp_ref_conjugate(acb_ptr result, acb_srcptr vector, slong count);

#endif
