#include "verify/inquiry.h"

#include <string.h>

bool tp_passes(const tp_inquiry *q, const json_t *test_case, const json_t *answer) {
    tp_judgement judgement;
    tp_judge_answer(q->ctx, test_case, answer, q->factor, &judgement);
    return judgement.passed;
}

static void record(tp_inquiry *q, tp_exhibit *exhibit, const tp_cause *cause) {
    json_t *diagnosis = NULL;
    for (size_t i = 0; i < json_array_size(q->diagnoses); i++) {
        json_t *known = json_array_get(q->diagnoses, i);
        if (strcmp(tp_json_string(known, "method"), q->method) == 0 &&
            strcmp(tp_json_string(known, "text"), cause->text) == 0)
            diagnosis = known;
    }
    if (!diagnosis) {
        diagnosis = json_pack("{ssssss s[]}", "method", q->method, "cause", cause->name, "text",
                              cause->text, "cases");
        json_array_append_new(q->diagnoses, diagnosis);
    }
    json_array_append(json_object_get(diagnosis, "cases"), json_object_get(exhibit->row, "id"));
    json_array_append_new(json_object_get(exhibit->row, "causes"), json_string(cause->name));
}

void tp_blame(tp_inquiry *q, tp_exhibit *exhibit, const tp_cause *cause) {
    for (size_t i = 0; i < q->standing_count; i++)
        if (strcmp(q->standing[i].name, "begin-time") != 0 ||
            tp_case_setting(exhibit->test_case, "begin_time_s") != 0)
            record(q, exhibit, &q->standing[i]);
    if (cause)
        record(q, exhibit, cause);
    exhibit->open = false;
}

void tp_adopt(tp_inquiry *q, tp_correction *correct, const void *user, size_t least_cured,
              const tp_cause *causes, size_t cause_count) {
    json_auto_t *corrected = json_array();
    size_t cured = 0;
    for (size_t i = 0; i < q->count; i++) {
        const tp_exhibit *e = &q->exhibits[i];
        json_array_append_new(corrected, correct(e->test_case, e->answer, user));
        const bool passes = tp_passes(q, e->test_case, json_array_get(corrected, i));
        if (e->sound && !passes)
            return;
        cured += e->open && passes;
    }
    if (cured < least_cured || q->standing_count + cause_count > TP_STANDING_CAUSES)
        return;
    memcpy(q->standing + q->standing_count, causes, cause_count * sizeof *causes);
    q->standing_count += cause_count;
    for (size_t i = 0; i < q->count; i++) {
        tp_exhibit *e = &q->exhibits[i];
        json_decref(e->answer);
        e->answer = json_incref(json_array_get(corrected, i));
        if (e->open && (e->sound = tp_passes(q, e->test_case, e->answer)))
            tp_blame(q, e, NULL);
    }
}
