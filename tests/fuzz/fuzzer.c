/* libFuzzer's entry. FUZZ_TARGET names the parser, and FUZZ_FOLDER is where its files are put. */
#include "tests/fuzz/targets.h"

int LLVMFuzzerTestOneInput(const unsigned char *data, size_t size);

int LLVMFuzzerTestOneInput(const unsigned char *data, size_t size) {
    const char *target = getenv("FUZZ_TARGET"), *folder = getenv("FUZZ_FOLDER");
    tp_context *ctx = tp_context_fast();
    if (!target || !folder || !ctx)
        abort();
    if (run_target(ctx, target, folder, data, size) != TP_OK && !*tp_context_error(ctx))
        abort();
    tp_context_free(ctx);
    return 0;
}
