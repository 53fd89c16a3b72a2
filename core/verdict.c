#include "core/verdict.h"

#include "core/checks.h"

#include <math.h>

bool tp_is_genuine(tp_evidence evidence) {
    return evidence.side != TP_OUTSIDE && evidence.strong && !evidence.unstable;
}

size_t tp_noise_tail_length(size_t acquired) { return TP_MAX(acquired / 4, 1); }

double tp_residual_margin(size_t freedom) {
    return 2 + floor(1000 / ((double)freedom * (double)freedom));
}

/* The first test that fails. */
static const char *verdict_of(tp_evidence evidence) {
    if (evidence.side == TP_OUTSIDE)
        return "growing";
    if (!evidence.strong)
        return "weak";
    return evidence.unstable ? "unstable" : "genuine";
}

tp_status tp_put_verdicts(tp_context *ctx, const tp_signal *signal, const tp_evidence *evidence,
                          size_t count, tp_noise_source source, tp_result *result) {
    static const char *const side_names[] = {"inside", "on", "outside"};
    static const char *const source_names[] = {"given", "tail", "residual", "rounding"};
    TP_SCOPE(ctx);
    TP_NEW(ctx, const char *, sides, count);
    TP_NEW(ctx, const char *, verdicts, count);
    TP_NEW(ctx, double, genuine, count);
    for (size_t k = 0; k < count; k++) {
        sides[k] = side_names[evidence[k].side];
        verdicts[k] = verdict_of(evidence[k]);
        genuine[k] = tp_is_genuine(evidence[k]);
    }
    TP_TRY(tp_result_put(ctx, result, "lines.genuine", TP_BOOLEAN, TP_VECTOR(count), genuine));
    TP_TRY(tp_result_put_texts(ctx, result, "lines.verdict", TP_VECTOR(count), verdicts));
    TP_TRY(tp_result_put_texts(ctx, result, "lines.side", TP_VECTOR(count), sides));
    TP_TRY(tp_result_put_text(ctx, result, "noise_source", source_names[source]));

    const size_t zeros = signal->points - tp_without_zero_filling(signal).points;
    if (zeros == 0)
        return TP_OK;
    return tp_result_warn(ctx, result,
                          "the last %zu samples are zero and are fitted as data; if they are zero "
                          "filling, use --points %zu",
                          zeros, signal->points - zeros);
}
