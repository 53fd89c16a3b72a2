#include "verify/diagnosis.h"

#include "verify/model.h"
#include "verify/validation.h"

tp_status tp_diagnose(tp_context *ctx, const tp_trial *trials, size_t count, double factor,
                      json_t *diagnoses) {
    (void)ctx, (void)trials, (void)count, (void)factor, (void)diagnoses;
    return TP_OK;
}

bool tp_ignores_begin_time(tp_context *ctx, const tp_trial *trial, double factor) {
    (void)ctx, (void)trial, (void)factor;
    return false;
}
