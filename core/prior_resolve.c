/* A prior in doubles, for one acquisition. ref/prior.c does the same in balls. */
#include "core/decimal.h"
#include "core/prior.h"

#include <math.h>

static double number(const char *decimal) {
    double value = 1;
    return !decimal || tp_decimal_parse(decimal, &value) ? value : NAN;
}

static double term_value(const tp_prior_term *term, double mhz) {
    double value = number(term->multiplier) / number(term->divisor);
    value *= term->factors & TP_TIMES_MHZ ? mhz : 1;
    value /= term->factors & TP_OVER_180 ? 180 : 1;
    value *= term->factors & TP_TIMES_PI ? M_PI : 1;
    return term->factors & TP_NEGATED ? 0 - value : value;
}

static double sum_value(const tp_prior_sum *sum, double mhz, double if_absent) {
    double value = sum->count ? 0 : if_absent;
    for (size_t i = 0; i < sum->count; i++)
        value += term_value(&sum->terms[i], mhz);
    return value;
}

/* The entry's own numbers, with its tie followed to the root. */
static tp_prior_value follow(const tp_prior *prior, size_t index, const tp_acquisition *acquisition,
                             const tp_prior_value *values) {
    const tp_prior_entry *entry = &prior->entries[index];
    const double mhz = tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ);
    const bool shift = prior->in_ppm && index % TP_PRIOR_PARAMETERS == TP_FREQUENCY;
    const double origin = shift ? tp_acquisition_get(acquisition, TP_CENTRE_PPM) * mhz : 0;
    tp_prior_value value = {.root = index,
                            .scale = 1,
                            .initial = origin + sum_value(&entry->constant, mhz, NAN),
                            .lower = origin + sum_value(&entry->lower, mhz, -INFINITY),
                            .upper = origin + sum_value(&entry->upper, mhz, INFINITY),
                            .fixed = entry->fixed};
    if (entry->parent == index)
        return value;
    const tp_prior_value *parent = &values[entry->parent];
    const double ratio = term_value(&entry->ratio, mhz);
    value.root = parent->root;
    value.scale = ratio * parent->scale;
    value.offset =
        ratio * parent->offset + (1 - ratio) * origin + sum_value(&entry->constant, mhz, 0);
    return value;
}

/* Narrows the root's bounds by those of a parameter that follows it. */
static void narrow(tp_prior_value *root, const tp_prior_value *tied) {
    const double a = (tied->lower - tied->offset) / tied->scale;
    const double b = (tied->upper - tied->offset) / tied->scale;
    root->lower = fmax(root->lower, tied->scale > 0 ? a : b);
    root->upper = fmin(root->upper, tied->scale > 0 ? b : a);
}

static bool settle_root(tp_prior_value *root) {
    if (root->fixed) {
        const double slack = 1e-12 * fabs(root->initial);
        if (root->initial < root->lower - slack || root->initial > root->upper + slack)
            return false;
        root->lower = root->upper = root->initial;
    } else if (!isnan(root->initial)) {
        root->initial = fmin(fmax(root->initial, root->lower), root->upper);
    }
    return root->lower <= root->upper;
}

static void settle_tied(tp_prior_value *tied, const tp_prior_value *root) {
    const double a = tied->scale * root->lower + tied->offset;
    const double b = tied->scale * root->upper + tied->offset;
    tied->initial = tied->scale * root->initial + tied->offset;
    tied->lower = fmin(a, b);
    tied->upper = fmax(a, b);
    tied->fixed = root->fixed;
}

tp_status tp_prior_resolve(tp_context *ctx, const tp_prior *prior,
                           const tp_acquisition *acquisition, tp_prior_value *values) {
    if (prior->needs_mhz && isnan(tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ)))
        return TP_FAIL(ctx, TP_INVALID,
                       "the prior table is in ppm, but the spectrometer frequency is unknown: give "
                       "it with --mhz F, or state the table in Hz, in a row frequency_hz");
    const size_t total = TP_PRIOR_PARAMETERS * prior->count;
    for (size_t n = 0; n < total; n++) {
        const size_t i = prior->order[n];
        values[i] = follow(prior, i, acquisition, values);
        if (!isnormal(values[i].scale) || !isfinite(values[i].offset) || isinf(values[i].initial))
            return TP_FAIL(ctx, TP_INVALID, "the %s of %.40s is out of the range of a double",
                           TP_PRIOR_NAMED(prior, i));
        narrow(&values[values[i].root], &values[i]);
    }
    for (size_t n = 0; n < total; n++) {
        const size_t i = prior->order[n];
        if (values[i].root != i)
            settle_tied(&values[i], &values[values[i].root]);
        else if (!settle_root(&values[i]))
            return TP_FAIL(ctx, TP_INVALID,
                           "no value of the %s of %.40s meets its bounds and those of the lines "
                           "tied to it",
                           TP_PRIOR_NAMED(prior, i));
    }
    return TP_OK;
}

tp_status tp_prior_values(tp_context *ctx, const tp_prior *prior, const tp_acquisition *acquisition,
                          tp_prior_value **values) {
    TP_SCRATCH(ctx, *values, TP_PRIOR_PARAMETERS * prior->count);
    return tp_prior_resolve(ctx, prior, acquisition, *values);
}
