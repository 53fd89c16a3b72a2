/* LAPACK does all but the QR sweeps of a small matrix. There its guards against overflow cost
 * several times the arithmetic, and a tenth of a whole HSVD. */
#include "fast/eigen.h"

#include "fast/dense.h"
#include "fast/samples.h"
#include "fast/simd.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Above SMALL, LAPACK has a better algorithm. A value takes two or three sweeps. */
enum { SMALL = 75, PATIENCE = 12 };

static double size_of(double complex z) { return fabs(creal(z)) + fabs(cimag(z)); }

/* The eigenvalue of the 2 x 2 block ending at `corner` that is nearer to that entry. */
static double complex wilkinson_shift(const double complex *corner, size_t n) {
    const double complex half = (*(corner - n - 1) - *corner) / 2;
    const double complex product = *(corner - 1) * *(corner - n);
    const double complex root = csqrt(half * half + product);
    const double complex larger = creal(conj(half) * root) < 0 ? half - root : half + root;
    return larger == 0 ? *corner : *corner - product / larger;
}

/* Chases the shift's bulge through rows first .. last. False if a square leaves the safe range. */
static bool sweep(size_t n, double complex *H, double complex *Z, size_t first, size_t last) {
    const tp_simd *kernels = tp_fast_simd(0);
    double complex f = H[first * (n + 1)] - wilkinson_shift(H + last * (n + 1), n);
    double complex g = H[first * (n + 1) + 1];
    for (size_t k = first; k < last; k++) {
        const double square = tp_fast_abs2(f) + tp_fast_abs2(g);
        if (!(square > 1e-200 && square < 1e200))
            return false;
        const double length = sqrt(square);
        const double complex c = f / length, s = g / length;
        double complex *column = H + k * n;
        if (k > first) {
            *(column - n + k) = length;
            *(column - n + k + 1) = 0;
        }
        kernels->rotate_rows(column + k, n, n - k, conj(c), conj(s));
        kernels->rotate_columns(column, column + n, TP_MIN(k + 2, last) + 1, c, s);
        kernels->rotate_columns(Z + k * n, Z + (k + 1) * n, n, c, s);
        if (k + 1 < last) {
            f = column[k + 1];
            g = column[k + 2];
        }
    }
    return true;
}

/* Takes the Hessenberg H to Schur form and turns Z with it, or gives up. */
static bool try_sweeps(size_t n, double complex *H, double complex *Z) {
    for (size_t last = n - 1, sweeps = 0; last > 0;) {
        size_t first = last;
        for (; first > 0; first--) {
            double complex *diagonal = H + first * (n + 1), *beside = diagonal - n;
            if (size_of(*beside) <=
                DBL_EPSILON / 2 * (size_of(*diagonal) + size_of(*(beside - 1)))) {
                *beside = 0;
                break;
            }
        }
        if (first == last) {
            last--;
            sweeps = 0;
        } else if (++sweeps > PATIENCE || !sweep(n, H, Z, first, last)) {
            return false;
        }
    }
    return true;
}

/* `solved` is false if the sweeps gave up. */
static tp_status small_eigen(tp_context *ctx, size_t n, const double complex *A,
                             double complex *values, double complex *left, double complex *right,
                             bool *solved) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, H, (n * (n + 1)));
    TP_NEW(ctx, double complex, tau, n);
    memcpy(H, A, n * n * sizeof *A);
    TP_TRY(tp_fast_lapack(ctx, "zgehrd", LAPACKE_zgehrd(LAPACK_COL_MAJOR, n, 1, n, H, n, tau)));
    memcpy(right, H, n * n * sizeof *H);
    TP_TRY(tp_fast_lapack(ctx, "zunghr", LAPACKE_zunghr(LAPACK_COL_MAJOR, n, 1, n, right, n, tau)));
    for (size_t j = 0; j + 2 < n; j++)
        memset(H + j * n + j + 2, 0, (n - j - 2) * sizeof *H);
    if (!(*solved = try_sweeps(n, H, right)))
        return TP_OK;
    memcpy(left, right, n * n * sizeof *right);
    lapack_int found;
    TP_TRY(tp_fast_lapack(
        ctx, "ztrevc",
        LAPACKE_ztrevc(LAPACK_COL_MAJOR, 'B', 'B', NULL, n, H, n, left, n, right, n, n, &found)));
    for (size_t k = 0; k < n; k++) {
        values[k] = H[k * (n + 1)];
        cblas_zdscal(n, 1 / tp_fast_norm(n, left + k * n), left + k * n, 1);
        cblas_zdscal(n, 1 / tp_fast_norm(n, right + k * n), right + k * n, 1);
    }
    return TP_OK;
}

tp_status tp_fast_eigen(tp_context *ctx, size_t n, double complex *A, double complex *values,
                        double complex *left, double complex *right) {
    bool solved = false;
    if (n > 0 && n <= SMALL)
        TP_TRY(small_eigen(ctx, n, A, values, left, right, &solved));
    return solved ? TP_OK
                  : tp_fast_lapack(ctx, "zgeev",
                                   LAPACKE_zgeev(LAPACK_COL_MAJOR, 'V', 'V', n, A, n, values, left,
                                                 n, right, n));
}
