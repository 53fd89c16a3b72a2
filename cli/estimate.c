#include "cli/estimate.h"

const cli_flag cli_prior_flag[] = {
    {"prior", "TABLE", "prior knowledge of the lines, in the layout of pyAMARES"}, {0}};

tp_status cli_estimator_load(const cli_call *call, const char *fallback, cli_estimator *estimator) {
    estimator->input = (tp_input){.size = sizeof(tp_input)};
    TP_TRY(cli_request(call, fallback, &estimator->request));
    const char *table = cli_value(call, "prior");
    if (table)
        TP_TRY(tp_prior_read(call->ctx, table, &estimator->prior));
    estimator->input.prior = estimator->prior;
    return cli_load_basis(call, estimator->request, &estimator->basis, &estimator->input);
}

void cli_estimator_free(cli_estimator *estimator) {
    tp_request_free(estimator->request);
    tp_prior_free(estimator->prior);
    cli_signals_free(&estimator->basis);
}

tp_status cli_estimate(tp_context *ctx, const cli_estimator *estimator, const tp_signal *signal,
                       tp_result **result) {
    tp_input input = estimator->input;
    input.signal = signal;
    return tp_run(ctx, estimator->request, &input, result);
}
