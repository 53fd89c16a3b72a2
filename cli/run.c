#include "cli/run.h"

#include "cli/batch.h"
#include "cli/estimate.h"
#include "cli/steps.h"

typedef struct {
    const cli_estimator *estimator;
    const cli_layout *layout;
} plan;

static tp_status run_and_report(cli_task *task, const tp_signal *signal, const void *user) {
    const plan *p = user;
    tp_result *result;
    TP_TRY(cli_estimate(task->call->ctx, p->estimator, signal, &result));
    cli_report_result(task, result, p->layout);
    tp_result_free(result);
    return TP_OK;
}

tp_status cli_run_on_signals(cli_call *call, const char *method, const cli_layout *layout) {
    CLI_ESTIMATOR(estimator);
    TP_TRY(cli_estimator_load(call, method, &estimator));
    return cli_run_job(call,
                       &(cli_job){.work = run_and_report, .user = &(plan){&estimator, layout}});
}

static tp_status transform(cli_task *task, const tp_signal *signal, const void *estimator) {
    tp_context *ctx = task->call->ctx;
    tp_result *result;
    TP_TRY(cli_estimate(ctx, estimator, signal, &result));
    if (cli_for_programs(task->call))
        cli_report_result(task, result, &(cli_layout){"samples", NULL});
    else
        cli_task_take_warnings(task, result);
    const tp_status status = tp_result_signal(ctx, result, "samples", &task->outputs[0]);
    tp_result_free(result);
    return status;
}

tp_status cli_transform_signals(cli_call *call, const char *method, cli_step *last_step) {
    const char *path = cli_value(call, "output");
    CLI_ESTIMATOR(estimator);
    TP_TRY(cli_estimator_load(call, method, &estimator));
    return cli_run_job(call, &(cli_job){.work = transform,
                                        .user = &estimator,
                                        .steps = (cli_step *[]){cli_step_choose, last_step, NULL},
                                        .outputs = {{path || cli_for_programs(call) ? path : "-"}},
                                        .silent = true});
}

tp_status cli_result_of_lines(const cli_call *call, const char *method, tp_result **result) {
    tp_request *request;
    tp_lines *lines;
    *result = NULL;
    TP_TRY(cli_request(call, method, &request));
    tp_status status = cli_load_lines(call, request, &lines);
    if (status == TP_OK)
        status = tp_run(call->ctx, request, &(tp_input){.size = sizeof(tp_input), .lines = lines},
                        result);
    tp_lines_free(lines);
    tp_request_free(request);
    return status;
}

tp_status cli_run_on_lines(const cli_call *call, const char *method, const cli_layout *layout) {
    tp_result *result;
    TP_TRY(cli_result_of_lines(call, method, &result));
    cli_print_result(call, result, layout);
    tp_result_free(result);
    return TP_OK;
}

tp_status cli_run_on_arrays(const cli_call *call, const char *method, size_t count,
                            const cli_layout *layout) {
    tp_request *request;
    tp_array *x = NULL, *y = NULL;
    tp_result *result = NULL;
    TP_TRY(cli_expect_operands(call, count, count));
    TP_TRY(cli_request(call, method, &request));
    tp_status status = tp_array_read(call->ctx, call->operands[0], &x);
    if (status == TP_OK && count > 1)
        status = tp_array_read(call->ctx, call->operands[1], &y);
    if (status == TP_OK)
        status = tp_run(call->ctx, request, &(tp_input){.size = sizeof(tp_input), .x = x, .y = y},
                        &result);
    if (status == TP_OK)
        cli_print_result(call, result, layout);
    tp_result_free(result);
    tp_array_free(x);
    tp_array_free(y);
    tp_request_free(request);
    return status;
}
