/* The eigenproblem of a general matrix whose rows and columns are of like size. */
#ifndef TP_FAST_EIGEN_H
#define TP_FAST_EIGEN_H

#include "core/context.h"

#include <complex.h>

/* The values, and the left and right vectors as columns of length 1. Destroys A. */
TP_CHECKED tp_status tp_fast_eigen(tp_context *ctx, size_t n, double complex *A,
                                   double complex *values, double complex *left,
                                   double complex *right);

#endif
