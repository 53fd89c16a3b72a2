/* The search for the causes of one method's failures. */
#ifndef TP_VERIFY_INQUIRY_H
#define TP_VERIFY_INQUIRY_H

#include "verify/answer.h"
#include "verify/case.h"
#include "verify/model.h"

enum { TP_CAUSE_TEXT_SIZE = 320, TP_STANDING_CAUSES = 16 };

typedef struct {
    const char *name;
    char text[TP_CAUSE_TEXT_SIZE];
} tp_cause;

typedef struct {
    const json_t *test_case;
    json_t *answer; /* ours, with the standing causes undone */
    json_t *row;
    bool open;  /* it failed, and no cause is known yet */
    bool sound; /* it passes, at least with the standing causes undone */
} tp_exhibit;

typedef struct {
    tp_context *ctx;
    const char *method;
    double factor;
    tp_exhibit *exhibits;
    size_t count;
    tp_cause standing[TP_STANDING_CAUSES]; /* mistakes that are in every answer */
    size_t standing_count;
    json_t *diagnoses;
} tp_inquiry;

bool tp_passes(const tp_inquiry *q, const json_t *test_case, const json_t *answer);

/* Closes the exhibit, with this cause beside the standing ones. `cause` may be NULL. */
void tp_blame(tp_inquiry *q, tp_exhibit *exhibit, const tp_cause *cause);

/* Gives a new answer in which a mistake is undone. */
typedef json_t *tp_correction(const json_t *test_case, const json_t *answer, const void *user);

/* Applies the correction to every answer, unless it breaks a sound one or cures fewer than
 * `least_cured`. The causes then stand. */
void tp_adopt(tp_inquiry *q, tp_correction *correct, const void *user, size_t least_cured,
              const tp_cause *causes, size_t cause_count);

#endif
