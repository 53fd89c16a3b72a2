/* The standard set of vectors. Each file NAME.c of verify/cases/ defines tp_cases_NAME, which lists
 * the cases of vectors/NAME.json. */
#ifndef TP_VERIFY_STANDARD_H
#define TP_VERIFY_STANDARD_H

#include "registry.h"
#include "verify/case.h"

typedef struct {
    tp_context *ref;
    json_t *cases, *keys; /* in step */
} tp_case_list;

typedef struct {
    const char *method;
    const char *name;   /* the id is METHOD/NAME */
    const char *guards; /* a sentence on the mistake that the case would show */
    tp_kind kind;
    const char *keys; /* the fields to judge, between spaces */
    json_t *options;  /* those that differ from the defaults, or NULL */
    json_t *input;
} tp_case_plan;

/* Takes over the plan's JSON. */
TP_CHECKED tp_status tp_case_add(tp_case_list *list, tp_case_plan plan);

#define TP_DECLARE_CASES(name) tp_status tp_cases_##name(tp_case_list *list);
TP_CASE_FILES(TP_DECLARE_CASES)

/* Writes a file for each family that has cases of `method`, or for all if that is NULL. Progress
 * and errors go through `ctx`; the work is shared among OpenMP's threads. */
TP_CHECKED tp_status tp_write_standard_vectors(tp_context *ctx, const char *folder,
                                               const char *method, size_t *count);

#endif
