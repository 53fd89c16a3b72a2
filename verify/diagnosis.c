#include "verify/diagnosis.h"

#include "verify/hypotheses.h"

#include <string.h>

/* From the most specific hypothesis to the most lenient. */
static tp_status inquire(tp_inquiry *q) {
    static tp_status (*const hypotheses[])(tp_inquiry *) = {
        tp_try_conventions, tp_try_factors,        tp_try_scale,    tp_try_hankel_shapes,
        tp_try_lost_lines,  tp_try_amplitude_step, tp_try_precision};
    for (size_t h = 0; h < TP_LENGTH(hypotheses); h++) {
        bool open = false;
        for (size_t i = 0; i < q->count; i++)
            open |= q->exhibits[i].open;
        if (open)
            TP_TRY(hypotheses[h](q));
    }
    return TP_OK;
}

tp_status tp_diagnose(tp_context *ctx, const tp_attempt *attempts, size_t count, double factor,
                      json_t *diagnoses) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, tp_exhibit, exhibits, count);
    TP_NEW(ctx, bool, seen, count);
    for (size_t first = 0; first < count; first++) {
        if (seen[first])
            continue;
        tp_inquiry q = {ctx, tp_json_string(attempts[first].test_case, "method"), factor, exhibits,
                        .diagnoses = diagnoses};
        for (size_t i = first; i < count; i++) {
            const tp_attempt *a = &attempts[i];
            if (strcmp(tp_json_string(a->test_case, "method"), q.method) != 0)
                continue;
            seen[i] = true;
            exhibits[q.count++] =
                (tp_exhibit){a->test_case, json_incref(a->answer), a->row, !a->passed, a->passed};
        }
        const tp_status status = inquire(&q);
        for (size_t i = 0; i < q.count; i++)
            json_decref(exhibits[i].answer);
        TP_TRY(status);
    }
    return TP_OK;
}
