/* The parts of a tied fit's result that are not computed numbers. */
#include "core/checks.h"
#include "core/tied.h"

#include <math.h>
#include <stdio.h>

enum { MOST_NAMED = 8, WORDS_SIZE = 48 };

void tp_tied_order(const tp_tied *tied, const double *frequency, size_t *order) {
    for (size_t i = 0; i < tied->signal_count * tied->lines; i++) {
        size_t j = i;
        for (; !tied->basis && j % tied->lines > 0 && frequency[order[j - 1]] > frequency[i]; j--)
            order[j] = order[j - 1];
        order[j] = i;
    }
}

static void append(char *text, size_t size, const char *separator, const char *item) {
    const size_t length = strlen(text);
    snprintf(text + length, size - length, "%s%s", length ? separator : "", item);
}

/* Only a series numbers its rows, from 0. */
static tp_status put_signal_numbers(tp_context *ctx, const tp_tied *tied, const char *key,
                                    size_t rows_each, tp_result *result) {
    if (tied->signal_count == 1)
        return TP_OK;
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, key, TP_INTEGER, TP_VECTOR(tied->signal_count * rows_each),
                         &field));
    for (size_t s = 0; s < tied->signal_count; s++)
        for (size_t i = 0; i < rows_each; i++)
            field->values[s * rows_each + i] = (double)s;
    return TP_OK;
}

static tp_status put_line_labels(tp_context *ctx, const tp_tied *tied, const size_t *order,
                                 const int *side, tp_result *result) {
    const size_t K = tied->lines, count = tied->signal_count * K;
    TP_NEW(ctx, const char *, names, count);
    TP_NEW(ctx, const char *, bounded, count);
    TP_NEW(ctx, char, words, (count * WORDS_SIZE));
    TP_NEW(ctx, double, genuine, count);
    for (size_t row = 0; row < count; row++) {
        const size_t s = order[row] / K, k = order[row] % K;
        names[row] = tied->prior->names[k];
        genuine[row] = 1;
        bounded[row] = words + row * WORDS_SIZE;
        for (size_t p = 0; p < TP_PRIOR_PARAMETERS; p++) {
            const size_t j = tp_tied_variable(tied, s, TP_PRIOR_PARAMETERS * k + p);
            if (j != TP_NO_SLOT && side[j])
                append(words + row * WORDS_SIZE, WORDS_SIZE, " ", tp_prior_word(p));
        }
    }
    TP_TRY(put_signal_numbers(ctx, tied, "lines.signal", K, result));
    TP_TRY(tp_result_put_texts(ctx, result, "lines.name", TP_VECTOR(count), names));
    TP_TRY(tp_result_put_texts(ctx, result, "lines.on_bound", TP_VECTOR(count), bounded));
    return tp_result_put(ctx, result, "lines.genuine", TP_BOOLEAN, TP_VECTOR(count), genuine);
}

static tp_status put_sum_labels(tp_context *ctx, const tp_tied *tied, tp_result *result) {
    const size_t count = tied->signal_count * tied->sum_count;
    TP_NEW(ctx, const char *, names, count);
    for (size_t row = 0; row < count; row++)
        names[row] = tied->sum_names[row % tied->sum_count];
    TP_TRY(put_signal_numbers(ctx, tied, "sums.signal", tied->sum_count, result));
    return tp_result_put_texts(ctx, result, "sums.name", TP_VECTOR(count), names);
}

static tp_status warn_of_bounds(tp_context *ctx, const tp_tied *tied, const int *side,
                                tp_result *result) {
    char list[TP_MESSAGE_SIZE * 3 / 4] = "", item[80];
    size_t count = 0;
    for (size_t j = 0; j < tied->slot_count; j++) {
        bool bounded = false;
        for (size_t s = 0; s < tied->signal_count; s++)
            bounded |= side[tied->variable_of[s * tied->slot_count + j]] != 0;
        if (!bounded || ++count > MOST_NAMED)
            continue;
        snprintf(item, sizeof item, "the %s of %.40s",
                 TP_PRIOR_NAMED(tied->prior, tied->slots[j].entry));
        append(list, sizeof list, ", ", item);
    }
    if (count == 0)
        return TP_OK;
    return tp_result_warn(ctx, result, "%zu parameter%s on a bound: %s%s", count,
                          count == 1 ? " ends" : "s end", list,
                          count > MOST_NAMED ? ", and others" : "");
}

static tp_status warn_of_shift(tp_context *ctx, const tp_tied *tied, tp_result *result) {
    const double shift = tied->guess->seen_shift_hz;
    const double mhz = tp_acquisition_get(tied->acquisition, TP_FREQUENCY_MHZ);
    if (shift == 0 || tied->rigid)
        return TP_OK;
    char ppm[40] = "";
    if (!isnan(mhz))
        snprintf(ppm, sizeof ppm, " (%+.3g ppm)", -shift / mhz);
    return tp_result_warn(ctx, result, "the spectrum looks shifted from its %s by %+.3g Hz%s%s",
                          tied->basis ? "basis" : "table", shift, ppm,
                          tied->options.search == TP_SEARCH_ALIGN
                              ? ", which was moved to match"
                              : ": check the referencing; --search align moves the bounds too");
}

/* Multiplets change their form with the field. */
static tp_status warn_of_field(tp_context *ctx, const tp_tied *tied, tp_result *result) {
    const double mhz = tp_acquisition_get(tied->acquisition, TP_FREQUENCY_MHZ);
    for (size_t k = 0; tied->basis && k < tied->lines; k++) {
        const double its = tp_acquisition_get(tied->basis[k]->acquisition, TP_FREQUENCY_MHZ);
        if (fabs(its - mhz) > 0.005 * mhz)
            return tp_result_warn(ctx, result,
                                  "the basis signal %.40s is for %g MHz, but the signal for %g MHz",
                                  tied->prior->names[k], its, mhz);
    }
    return TP_OK;
}

static tp_status warn_of_padding(tp_context *ctx, const tp_tied *tied, tp_result *result) {
    const size_t acquired = tp_without_zero_filling(tied->signals[0]).points;
    if (acquired == tied->points)
        return TP_OK;
    return tp_result_warn(ctx, result,
                          "the last %zu samples are zero, which makes the noise look smaller; if "
                          "they are zero filling, use --points %zu",
                          tied->points - acquired, acquired);
}

tp_status tp_tied_put_labels(tp_context *ctx, const tp_tied *tied, const size_t *order,
                             const int *side, bool noise_at_floor, tp_result *result) {
    TP_SCOPE(ctx);
    const char *estimate = noise_at_floor ? "rounding" : "residual";
    TP_TRY(put_line_labels(ctx, tied, order, side, result));
    TP_TRY(put_sum_labels(ctx, tied, result));
    TP_TRY(tp_result_put_text(ctx, result, "noise_source",
                              tied->options.sigma > 0 ? "given" : estimate));
    TP_TRY(tp_result_put_number(ctx, result, "free_parameters", TP_INTEGER,
                                (double)tied->variable_count));
    if (tied->options.search == TP_SEARCH_ALIGN)
        TP_TRY(tp_result_put_number(ctx, result, "table_shift_hz", TP_REAL,
                                    tied->guess->table_shift_hz));
    if (tied->options.baseline == TP_ON)
        TP_TRY(tp_result_put_number(ctx, result, "baseline_hz", TP_REAL, tied->guess->baseline_hz));
    TP_TRY(warn_of_field(ctx, tied, result));
    TP_TRY(warn_of_shift(ctx, tied, result));
    TP_TRY(warn_of_bounds(ctx, tied, side, result));
    return warn_of_padding(ctx, tied, result);
}

/* Whether the entry's variable moves no other line. */
static bool is_its_own(const tp_tied *tied, size_t entry) {
    const size_t slot = tied->slot_of[entry];
    for (size_t i = entry % TP_PRIOR_PARAMETERS; i < TP_PRIOR_PARAMETERS * tied->lines;
         i += TP_PRIOR_PARAMETERS)
        if (i != entry && tied->slot_of[i] == slot)
            return false;
    return slot != TP_NO_SLOT;
}

tp_status tp_tied_warn_of_weak_components(tp_context *ctx, const tp_tied *tied, tp_result *result) {
    const tp_field *amplitude = tp_result_field(result, "lines.amplitude");
    const tp_field *sd = tp_result_field(result, "lines.sd.amplitude");
    char list[TP_MESSAGE_SIZE / 2] = "", name[48];
    size_t count = 0;
    for (size_t k = 0; tied->basis && sd && k < tied->lines; k++) {
        bool weak = false;
        for (size_t row = k; row < amplitude->count; row += tied->lines)
            weak |= fabs(amplitude->values[row]) < 2 * sd->values[row];
        const size_t first = TP_PRIOR_PARAMETERS * k;
        const bool loose =
            is_its_own(tied, first + TP_FREQUENCY) || is_its_own(tied, first + TP_DAMPING);
        if (!weak || !loose || ++count > MOST_NAMED)
            continue;
        snprintf(name, sizeof name, "%.40s", tied->prior->names[k]);
        append(list, sizeof list, ", ", name);
    }
    if (count == 0)
        return TP_OK;
    return tp_result_warn(ctx, result,
                          "the bounds of %s%s may be far too small, because an amount below 2 sd "
                          "fixes no shift or width: "
                          "--common phase,linewidth,frequency ties those to the rest",
                          list, count > MOST_NAMED ? " and others" : "");
}
