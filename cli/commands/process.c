#include "cli/batch.h"
#include "cli/input.h"
#include "cli/steps.h"

#include <truepole/process.h>

/* In the order in which they apply. A new step is a file step_NAME.c and an entry here, with its
 * flags among those below or as the options of a method whose command is "process". */
static cli_step *const STEPS[] = {
    cli_step_select,        cli_step_average,  cli_step_difference, cli_step_water_reference,
    cli_step_combine_coils, cli_step_subtract, cli_step_drop,       cli_step_shift,
    cli_step_reference,     cli_step_remove,   cli_step_phase,      cli_step_truncate,
    cli_step_apodise,       cli_step_hann,     cli_step_zero_fill,  NULL,
};

static const cli_flag FLAGS[] = {
    {"water-reference", "FILE",
     "correct phase and eddy currents by it, subtract its scaled water, and sum any coils"},
    {"subtract", "FILE", "subtract another scan"},
    {"drop-first", "N", "drop the first N samples, and advance the begin time"},
    {"truncate", "N", "keep the first N samples"},
    {"hann", NULL, "apodise with half a Hann window"},
    {"absorption", NULL, "the same, and print the absorption and dispersion spectra"},
    {"zero-fill", "N", "append zeros, up to N samples in all"},
    {0},
};

/* The steps have done the work, and left their numbers in the task. */
static tp_status keep(cli_task *task, const tp_signal *signal, const void *user) {
    (void)user;
    json_object_set_new(task->json, "points", json_integer((json_int_t)tp_signal_points(signal)));
    if (!cli_value(task->call, "absorption")) {
        json_auto_t *rows = json_pack("[o]", json_copy(task->json));
        json_object_del(json_array_get(rows, 0), "coils");
        cli_table_from_json(&task->table, rows);
    }
    return tp_resize(task->call->ctx, signal, 0, tp_signal_points(signal), &task->outputs[0]);
}

static tp_status run(cli_call *call) {
    const char *path = cli_value(call, "output");
    const bool prints = cli_value(call, "absorption");
    if (!cli_value(call, "combine-coils"))
        TP_TRY(cli_refuse_options(call, "coils", "", "--combine-coils"));
    return cli_run_job(call, &(cli_job){.work = keep,
                                        .steps = STEPS,
                                        .outputs = {{path || prints ? path : "-"}},
                                        .silent = !prints});
}

const cli_command cli_command_process = {
    .name = "process",
    .place = 60,
    .operands = "FILE...",
    .summary = "water removal, averaging, phasing and the like; conversion",
    .details =
        "Applies the steps that are asked for in this order, whatever that of the flags: select, "
        "average,\n"
        "difference, water reference, combine coils, subtract, drop first points, shift, "
        "reference, remove,\n"
        "phase, truncate, apodise, zero-fill. With none, it converts the file. --json and --csv "
        "report on\n"
        "each signal.\n\n"
        "  truepole process scan.sdat --water-reference water.sdat --absorption --csv\n"
        "  truepole process scan.sdat --remove-ppm 4.4:5.0 -o clean.nii.gz\n"
        "  truepole process svs.nii --average dyn --reference-ppm 2.01 --lorentz-hz 2 -o mean.RAW\n"
        "  truepole process *.rda --remove-ppm 4.4:5.0 --remove-ppm 0:1.6 -o '{}-clean.nii.gz'\n",
    .flags = {cli_output_flags, FLAGS, cli_choice_flags, cli_branch_flags, cli_format_flags,
              cli_acquisition_flags, cli_signal_flags, cli_thread_flags},
    .methods = "process",
    .run = run,
};
