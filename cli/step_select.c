/* Choosing signals of a file. */
#include "cli/steps.h"

#include <ctype.h>
#include <stdlib.h>

const cli_flag cli_choice_flags[] = {
    {"signal", "I", "use only this signal of the file, counting from 0"},
    {"select", "DIM=I[:J],...", "use only these coordinates, as in x=3,y=4 or dyn=0:15"},
    {"average", "DIM,...", "average over these dimensions, such as dyn; info lists them"},
    {"force-average", NULL, "also over coils, edit conditions and the like"},
    {"difference", "DIM", "the first less the second along a dimension of two, such as edit"},
    {"combine-coils", NULL, "average the coils, weighted by their estimated gains and noise"},
    {0},
};

static bool take_index(const char **text, size_t *index) {
    char *end;
    if (!isdigit((unsigned char)**text))
        return false;
    *index = strtoul(*text, &end, 10);
    *text = end;
    return true;
}

/* Reads DIM=I or DIM=I:J, and moves past it. `chosen` has a bit for each axis so far. */
static tp_status select_axis(const cli_call *call, const char **text, unsigned *chosen,
                             cli_stage *stage) {
    const char *start = *text;
    const int length = (int)strcspn(start, "=,");
    size_t axis, first = 0, last;
    *text += length + (start[length] == '=');
    bool valid = start[length] == '=' && take_index(text, &first);
    last = first;
    if (valid && **text == ':') {
        ++*text;
        valid = take_index(text, &last);
    }
    if (!valid || last < first || (**text && **text != ','))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "--select takes DIM=I or DIM=FIRST:LAST, such as dyn=0:15, not '%.40s'",
                       start);
    TP_TRY(cli_find_axis(call, stage, "select", start, length, &axis));
    const size_t size = tp_dataset_shape(stage->dataset)->sizes[axis];
    if (*chosen >> axis & 1)
        return TP_FAIL(call->ctx, TP_INVALID, "--select names %.*s twice", length, start);
    if (last >= size)
        return TP_FAIL(call->ctx, TP_INVALID, "--select: %.*s runs from 0 to %zu, so it has no %zu",
                       length, start, size - 1, last);
    *chosen |= 1u << axis;
    stage->first[axis] = first;
    stage->count[axis] = last - first + 1;
    return TP_OK;
}

static tp_status select_signal(const cli_call *call, cli_stage *stage) {
    size_t index = 0;
    TP_TRY(cli_count(call, "signal", 0, tp_dataset_count(stage->dataset) - 1, &index));
    tp_shape_coordinates(tp_dataset_shape(stage->dataset), index, stage->first);
    for (size_t axis = 0; axis < TP_AXES; axis++)
        stage->count[axis] = 1;
    cli_stage_describe(stage, "signal %zu", index);
    return TP_OK;
}

tp_status cli_step_select(const cli_call *call, cli_stage **last) {
    const bool by_index = cli_value(call, "signal"), by_place = cli_value(call, "select");
    if (by_index && by_place)
        return TP_FAIL(call->ctx, TP_INVALID, "choose one of --signal and --select");
    if (!by_index && !by_place)
        return TP_OK;
    TP_TRY(cli_stage_add(call, last, cli_pass_on, "Selection"));
    if (by_index)
        return select_signal(call, *last);
    unsigned chosen = 0;
    const char *text;
    for (size_t i = 0; (text = cli_next_value(call, "select", &i));) {
        cli_stage_describe(*last, "%s%s", chosen ? "," : "", text);
        do
            TP_TRY(select_axis(call, &text, &chosen, *last));
        while (*text++);
    }
    return TP_OK;
}

tp_status cli_step_choose(const cli_call *call, cli_stage **last) {
    TP_TRY(cli_step_select(call, last));
    TP_TRY(cli_step_average(call, last));
    TP_TRY(cli_step_difference(call, last));
    return cli_step_combine_coils(call, last);
}
