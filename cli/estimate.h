/* A method with all that it takes besides the signal, loaded once for a call. */
#ifndef TP_CLI_ESTIMATE_H
#define TP_CLI_ESTIMATE_H

#include "cli/basis.h"

typedef struct {
    tp_request *request;
    tp_prior *prior;
    cli_signals basis;
    tp_input input; /* without its signal */
} cli_estimator;

extern const cli_flag cli_prior_flag[];

/* Declares an estimator that is freed at the end of its block, loaded or not. */
void cli_estimator_free(cli_estimator *estimator);
#define CLI_ESTIMATOR(name) __attribute__((cleanup(cli_estimator_free))) cli_estimator name = {0}

/* The method that --method names, or else `fallback`. */
TP_CHECKED tp_status cli_estimator_load(const cli_call *call, const char *fallback,
                                        cli_estimator *estimator);

/* Threads may share an estimator. */
TP_CHECKED tp_status cli_estimate(tp_context *ctx, const cli_estimator *estimator,
                                  const tp_signal *signal, tp_result **result);

#endif
