/* A plan, checked and with its files loaded. See docs/study.md. It never changes once read, so
 * threads share it. */
#ifndef TP_VERIFY_STUDY_PLAN_H
#define TP_VERIFY_STUDY_PLAN_H

#include "verify/study/node.h"

#include <stdint.h>
#include <string.h>
#include <truepole/method.h>

enum { TP_PLAN_FORMAT = 1, TP_PLAN_MOST_AXES = 32, TP_PLAN_MOST_GROUPS = 1000000 };

/* Errors are squared in double, which sets these limits. */
enum { TP_PLAN_MOST_BITS = 512, TP_PLAN_MOST_DIGITS = 150 };

/* Whole numbers travel as doubles. */
#define TP_PLAN_MOST_COUNT ((size_t)1 << 52)

typedef enum {
    TP_AXIS_SIGMA,
    TP_AXIS_POINTS,
    TP_AXIS_ZERO_FILL,
    TP_AXIS_BITS,
    TP_AXIS_SEPARATION_HZ,
    TP_AXIS_SEPARATION_PPM,
    TP_AXIS_LINE,  /* one parameter of one line */
    TP_AXIS_OPTION /* of each method that has it */
} tp_axis_kind;

typedef struct {
    const char *name;
    tp_axis_kind kind;
    size_t line; /* from 0 */
    tp_parameter parameter;
    size_t count;
    const json_t *json; /* a value, or a list of them */
    const char **values;
    size_t stride; /* cells between one value and the next */
} tp_axis;

typedef struct {
    double _Complex gain;
    double noise; /* as a multiple of sigma */
} tp_plan_coil;

typedef enum { TP_ONE_COIL, TP_COMBINED_COILS, TP_ALL_COILS } tp_coil_use;

typedef struct {
    tp_node node, options;
    const char *label;
    const tp_method *method;
    const tp_method *refiner; /* or NULL */
    tp_prior *prior;
    tp_signal **basis;
    size_t basis_count;
    const char *constraint; /* of the bound that it is held against */
    bool knows_sigma, starts_at_truth;

    tp_coil_use coil_use;
    size_t coil;         /* that is used alone */
    tp_node combination; /* the options of the method "coils" */
    bool knows_coils;    /* their true gains and noise */
} tp_contender;

typedef enum {
    TP_MEASURE_ACCURACY = 1,
    TP_MEASURE_VERDICT = 2,
    TP_MEASURE_SPURIOUS = 4,
    TP_MEASURE_DIGITS = 8,
    TP_MEASURE_ROUNDING = 16,
    TP_MEASURE_SURFACE = 32,
    TP_MEASURE_TIME = 64
} tp_measure;

/* One number of a method's result, to be averaged. */
typedef struct {
    const char *name, *key;
    size_t index;
} tp_watch;

typedef struct {
    const char *name;
    tp_lines *truth;
    tp_signal *recorded; /* in place of synthesis; or NULL */
    size_t points;       /* unless swept; 0 if unknown */
    size_t pair[2];      /* a separation moves the second line, from 0 */
    tp_plan_coil *coils;
    size_t coil_count; /* 0 for a plain signal */

    tp_contender *contenders;
    size_t contender_count;
    tp_axis axes[TP_PLAN_MOST_AXES];
    size_t axis_count, cell_count;
    size_t trials, seed, digits;

    double within_hz; /* 0: a hit is judged by the distance of the poles */
    bool all_poles, exact_count, successes_only;
    unsigned measures; /* of tp_measure */
    bool *in_focus;    /* by line */
    tp_watch *watches;
    size_t watch_count;
} tp_experiment;

/* The trials of one method in one cell. All the trials of a plan are numbered group by group. */
typedef struct {
    const tp_experiment *experiment;
    const tp_contender *contender;
    size_t cell;
    size_t first, trials;
} tp_group;

typedef struct {
    json_t *json;
    const char *title;
    bool keep_trials;
    tp_group *groups;
    size_t group_count, total;
    const char *columns[TP_PLAN_MOST_AXES]; /* the axes of all experiments */
    size_t column_count;
    uint64_t fingerprint; /* of the plan and of the files that it names; never 0 */
} tp_plan;

const tp_group *tp_plan_group_of(const tp_plan *plan, size_t trial);

const char *tp_axis_value(const tp_axis *axis, size_t cell);

/* The group's value on the axis of that name, or NULL. */
const char *tp_group_value(const tp_group *group, const char *axis);
double tp_group_number(const tp_group *group, const char *axis, double fallback);

/* The option of the group's method, from the sweep or from its own options; NULL if not set. */
const json_t *tp_group_option(const tp_group *group, const char *name);

static inline bool tp_makes_surface(const tp_contender *contender) {
    return strcmp(contender->method->command, "surface") == 0;
}

/* The method with the options that the plan gives it. */
TP_CHECKED tp_status tp_plan_request(tp_context *ctx, const char *method, const tp_node *options,
                                     tp_request **request);

#endif
