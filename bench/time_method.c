/* time_method FILE DIGITS REPEATS METHOD [OPTION VALUE]...
 *
 * Prints the method's result as JSON, with "seconds": the least processor time of one call. Reading
 * the file is not timed. DIGITS of 0 chooses the fast branch. */
#include "io/json.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>
#include <truepole/truepole.h>

enum { FILE_AT = 1, DIGITS_AT, REPEATS_AT, METHOD_AT, OPTIONS_AT };

static double processor_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static tp_status time_calls(tp_context *ctx, const tp_request *request, const tp_input *input,
                            long repeats) {
    double least = INFINITY;
    json_auto_t *json = NULL;
    for (long i = 0; i < repeats; i++) {
        tp_result *result;
        const double start = processor_seconds();
        TP_TRY(tp_run(ctx, request, input, &result));
        least = fmin(least, processor_seconds() - start);
        json = json ? json : tp_result_json(result);
        tp_result_free(result);
    }
    json_object_set_new(json, "seconds", json_real(least));
    tp_json_write(stdout, json, 0);
    return TP_OK;
}

static tp_status run(tp_context *ctx, int argc, char **argv) {
    tp_dataset *dataset = NULL;
    tp_signal *signal = NULL;
    tp_request *request;
    tp_status status = tp_request_new(ctx, argv[METHOD_AT], &request);
    for (int i = OPTIONS_AT; status == TP_OK && i + 1 < argc; i += 2)
        status = tp_request_set(ctx, request, argv[i], argv[i + 1]);
    if (status == TP_OK)
        status = tp_dataset_open(ctx, argv[FILE_AT], &dataset);
    if (status == TP_OK)
        status = tp_dataset_signal(ctx, dataset, 0, &signal);
    if (status == TP_OK)
        status = time_calls(ctx, request, &(tp_input){.size = sizeof(tp_input), .signal = signal},
                            strtol(argv[REPEATS_AT], NULL, 10));
    tp_signal_free(signal);
    tp_dataset_free(dataset);
    tp_request_free(request);
    return status;
}

int main(int argc, char **argv) {
    if (argc < OPTIONS_AT) {
        fputs("usage: time_method FILE DIGITS REPEATS METHOD [OPTION VALUE]...\n", stderr);
        return 2;
    }
    const int digits = (int)strtol(argv[DIGITS_AT], NULL, 10);
    tp_context *ctx = digits ? tp_context_ref(digits) : tp_context_fast();
    const tp_status status = ctx ? run(ctx, argc, argv) : TP_NO_MEMORY;
    if (ctx && status != TP_OK)
        fprintf(stderr, "%s\n", tp_context_error(ctx));
    tp_context_free(ctx);
    return status != TP_OK;
}
