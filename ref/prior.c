#include "ref/prior.h"

#include "ref/input.h"

static void term_value(arb_t value, const tp_prior_term *term, const arb_t mhz, slong prec) {
    TP_FMPQ(exact);
    TP_FMPQ(divisor);
    TP_ARB(pi);
    tp_ref_parse(exact, term->multiplier ? term->multiplier : "1");
    tp_ref_parse(divisor, term->divisor ? term->divisor : "1");
    fmpq_mul_si(divisor, divisor, term->factors & TP_OVER_180 ? 180 : 1);
    fmpq_mul_si(exact, exact, term->factors & TP_NEGATED ? -1 : 1);
    fmpq_div(exact, exact, divisor);
    arb_set_fmpq(value, exact, prec);
    if (term->factors & TP_TIMES_MHZ)
        arb_mul(value, value, mhz, prec);
    if (term->factors & TP_TIMES_PI) {
        arb_const_pi(pi, prec);
        arb_mul(value, value, pi, prec);
    }
}

/* value = start + sum */
static void add_sum(arb_t value, const arb_t start, const tp_prior_sum *sum, const arb_t mhz,
                    slong prec) {
    TP_ARB(term);
    arb_set(value, start);
    for (size_t i = 0; i < sum->count; i++) {
        term_value(term, &sum->terms[i], mhz, prec);
        arb_add(value, value, term, prec);
    }
}

static void follow(const tp_prior_entry *entry, size_t i, const arb_t origin, const arb_t mhz,
                   slong prec, const tp_ref_prior *r) {
    arb_one(r->scale + i);
    arb_indeterminate(r->initial + i);
    arb_neg_inf(r->lower + i);
    arb_pos_inf(r->upper + i);
    if (entry->parent == i) {
        if (entry->constant.count)
            add_sum(r->initial + i, origin, &entry->constant, mhz, prec);
        return;
    }
    TP_ARB(ratio);
    TP_ARB(rest);
    term_value(ratio, &entry->ratio, mhz, prec);
    arb_mul(r->scale + i, ratio, r->scale + entry->parent, prec);
    arb_sub_ui(rest, ratio, 1, prec);
    arb_mul(r->offset + i, ratio, r->offset + entry->parent, prec);
    arb_submul(r->offset + i, rest, origin, prec);
    add_sum(r->offset + i, r->offset + i, &entry->constant, mhz, prec);
}

/* Narrows the root's bounds by one bound of parameter i. */
static void narrow(const tp_prior_sum *bound, bool upper, size_t i, const arb_t origin,
                   const arb_t mhz, slong prec, const tp_ref_prior *r) {
    if (!bound->count)
        return;
    TP_ARB(x);
    add_sum(x, origin, bound, mhz, prec);
    arb_sub(x, x, r->offset + i, prec);
    arb_div(x, x, r->scale + i, prec);
    upper ^= r->about[i].scale < 0;
    arb_ptr limit = (upper ? r->upper : r->lower) + r->about[i].root;
    if (arb_is_finite(limit))
        (upper ? arb_min : arb_max)(x, x, limit, prec);
    arb_set(limit, x);
}

static void settle_root(size_t i, slong prec, const tp_ref_prior *r) {
    if (r->about[i].fixed) {
        arb_set(r->lower + i, r->initial + i);
        arb_set(r->upper + i, r->initial + i);
    } else if (arb_is_finite(r->initial + i)) {
        if (arb_is_finite(r->lower + i))
            arb_max(r->initial + i, r->initial + i, r->lower + i, prec);
        if (arb_is_finite(r->upper + i))
            arb_min(r->initial + i, r->initial + i, r->upper + i, prec);
    }
}

static void settle_tied(size_t i, slong prec, const tp_ref_prior *r) {
    const size_t root = r->about[i].root;
    const bool flips = r->about[i].scale < 0;
    arb_ptr to[] = {r->initial, flips ? r->upper : r->lower, flips ? r->lower : r->upper};
    arb_srcptr from[] = {r->initial, r->lower, r->upper};
    for (size_t j = 0; j < TP_LENGTH(to); j++)
        if (arb_is_finite(from[j] + root)) {
            arb_set(to[j] + i, r->offset + i);
            arb_addmul(to[j] + i, r->scale + i, from[j] + root, prec);
        }
}

tp_status tp_ref_prior_resolve(tp_context *ctx, const tp_prior *prior,
                               const tp_acquisition *acquisition, slong prec,
                               tp_ref_prior *resolved) {
    const size_t total = TP_PRIOR_PARAMETERS * prior->count;
    tp_prior_value *about;
    TP_TRY(tp_prior_values(ctx, prior, acquisition, &about));
    TP_ARBS(ctx, all, 5 * total);
    *resolved =
        (tp_ref_prior){about, all, all + total, all + 2 * total, all + 3 * total, all + 4 * total};
    TP_ARB(mhz);
    TP_ARBS(ctx, origins, TP_PRIOR_PARAMETERS);
    if (prior->needs_mhz)
        tp_ref_setting(mhz, acquisition, TP_FREQUENCY_MHZ, prec);
    if (prior->in_ppm) {
        tp_ref_setting(origins + TP_FREQUENCY, acquisition, TP_CENTRE_PPM, prec);
        arb_mul(origins + TP_FREQUENCY, origins + TP_FREQUENCY, mhz, prec);
    }
    for (size_t n = 0; n < total; n++) {
        const size_t i = prior->order[n];
        const tp_prior_entry *entry = &prior->entries[i];
        arb_srcptr origin = origins + i % TP_PRIOR_PARAMETERS;
        follow(entry, i, origin, mhz, prec, resolved);
        narrow(&entry->lower, false, i, origin, mhz, prec, resolved);
        narrow(&entry->upper, true, i, origin, mhz, prec, resolved);
    }
    for (size_t n = 0; n < total; n++) {
        const size_t i = prior->order[n];
        (about[i].root == i ? settle_root : settle_tied)(i, prec, resolved);
    }
    return TP_OK;
}
