#include "core/decimal.h"
#include "fast/bound.h"

#include <float.h>
#include <math.h>

/* A sum that cancels to the rounding of its terms is zero. This judges each entry by itself, so
 * the units of the parameters do not matter, and a fixed parameter gets a bound of exactly 0. */
static double add_or_cancel(double a, double b) {
    return fabs(a + b) <= 256 * DBL_EPSILON * fmax(fabs(a), fabs(b)) ? 0 : a + b;
}

/* Gauss-Jordan elimination by rows. solved_by[j] is 1 + the equation that gives parameter j. */
static void eliminate(double *G, size_t equations, size_t parameters, size_t *solved_by) {
    for (size_t i = 0; i < equations; i++) {
        double *row = G + i * parameters;
        size_t pivot = 0;
        for (size_t j = 1; j < parameters; j++)
            if (fabs(row[j]) > fabs(row[pivot]))
                pivot = j;
        if (row[pivot] == 0)
            continue;
        solved_by[pivot] = i + 1;
        for (size_t other = 0; other < equations; other++) {
            double *target = G + other * parameters;
            const double factor = target[pivot] / row[pivot];
            for (size_t j = 0; other != i && factor != 0 && j < parameters; j++)
                target[j] = add_or_cancel(target[j], -factor * row[j]);
        }
    }
}

tp_status tp_fast_free_directions(tp_context *ctx, const tp_constraints *constraints,
                                  size_t parameters, double **basis, size_t *free) {
    TP_SCRATCH(ctx, *basis, parameters * parameters);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, G, (constraints->equations * parameters));
    TP_NEW(ctx, size_t, solved_by, parameters);
    for (size_t i = 0; i < constraints->count; i++) {
        const tp_term *term = &constraints->terms[i];
        double multiplier, divisor, *entry = G + term->equation * parameters + term->parameter;
        tp_decimal_parse(term->multiplier, &multiplier);
        tp_decimal_parse(term->divisor, &divisor);
        *entry = add_or_cancel(*entry, term->sign * multiplier / divisor);
    }
    eliminate(G, constraints->equations, parameters, solved_by);
    *free = 0;
    for (size_t j = 0; j < parameters; j++) {
        if (solved_by[j])
            continue;
        double *direction = *basis + (*free)++ * parameters;
        direction[j] = 1;
        for (size_t solved = 0; solved < parameters; solved++)
            if (solved_by[solved]) {
                const double *row = G + (solved_by[solved] - 1) * parameters;
                direction[solved] = 0 - row[j] / row[solved];
            }
    }
    return TP_OK;
}
