/* Asks another program for its answers. */
#ifndef TP_VERIFY_EXCHANGE_H
#define TP_VERIFY_EXCHANGE_H

#include "io/json.h"

typedef struct {
    char *const *command; /* ends with NULL */
    double timeout_s;     /* for each case */
    FILE *log;            /* gets its standard error; may be NULL */
} tp_program;

/* Appends an answer for each case. A program that crashes, hangs, floods its output or prints
 * nonsense gets tp_no_answer for that case, and is started again for the next. */
TP_CHECKED tp_status tp_ask_program(tp_context *ctx, const tp_program *program, const json_t *cases,
                                    json_t *answers);

#endif
