/* The library's contexts, as a call's flags ask for them. */
#include "cli/command.h"

#include <omp.h>
#include <unistd.h>

static bool show_progress(void *user, const char *stage, double fraction) {
    (void)user;
    cli_show_progress(stage, fraction);
    return true;
}

tp_status cli_context(const cli_call *call, int digits, tp_context **ctx) {
    size_t max_bits = 0;
    *ctx = NULL;
    TP_TRY(cli_count(call, "max-bits", 2, 1 << 24, &max_bits));
    *ctx = digits ? tp_context_ref(digits) : tp_context_fast();
    if (!*ctx)
        return TP_OUT_OF_MEMORY(call->ctx);
    tp_context_set_max_bits(*ctx, max_bits);
    if (isatty(STDERR_FILENO) && !omp_in_parallel())
        tp_context_set_progress(*ctx, show_progress, NULL);
    return TP_OK;
}
