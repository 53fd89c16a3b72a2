#include "cli/estimate.h"

tp_status cli_estimator_load(const cli_call *call, const char *fallback, cli_estimator *estimator) {
    estimator->input = (tp_input){.size = sizeof(tp_input)};
    return cli_request(call, fallback, &estimator->request);
}

void cli_estimator_free(cli_estimator *estimator) { tp_request_free(estimator->request); }

tp_status cli_estimate(tp_context *ctx, const cli_estimator *estimator, const tp_signal *signal,
                       tp_result **result) {
    tp_input input = estimator->input;
    input.signal = signal;
    return tp_run(ctx, estimator->request, &input, result);
}
