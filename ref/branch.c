#include "ref/branch.h"

#include "ref/output.h"

/* Bits beyond those of the output, for what an ordinary problem loses on the way. */
enum { SPARE_BITS = 80 };

static slong starting_bits(const tp_context *ctx) {
    return tp_ref_output_bits(ctx->digits) + SPARE_BITS;
}

static slong most_bits(const tp_context *ctx) {
    return ctx->max_bits ? (slong)TP_MIN(ctx->max_bits, 1 << 24)
                         : TP_MAX(32 * starting_bits(ctx), 8192);
}

slong tp_ref_precision(const tp_context *ctx) { return *(const slong *)ctx->state; }

slong tp_ref_expect_loss(tp_context *ctx, size_t bits) {
    slong *prec = ctx->state;
    *prec = TP_MAX(*prec, TP_MIN(starting_bits(ctx) + (slong)bits, most_bits(ctx)));
    return *prec;
}

static tp_status attempt(tp_context *ctx, tp_kernel_id kernel, const tp_input *input,
                         const void *options, tp_result *result) {
#define KERNEL(name) tp_ref_##name,
    static tp_kernel *const kernels[] = {TP_KERNELS(KERNEL)};
    TP_SCOPE(ctx);
    result->proved = true;
    result->digits = ctx->digits;
    return kernels[kernel](ctx, input, options, result);
}

static tp_status run(tp_context *ctx, tp_kernel_id kernel, const tp_input *input,
                     const void *options, tp_result *result) {
    const size_t fields = result->field_count, warnings = result->warning_count;
    const slong start = starting_bits(ctx), limit = most_bits(ctx);
    slong *prec = ctx->state;
    for (*prec = TP_MAX(TP_MIN(start, limit), 2);; *prec = TP_MIN(2 * *prec, limit)) {
        const tp_status status = attempt(ctx, kernel, input, options, result);
        if (status == TP_OK)
            break;
        if (status != TP_UNDECIDED)
            return status;
        if (*prec >= limit)
            return TP_FAIL(
                ctx, status,
                "undecided at the precision limit of %ld bits (--max-bits): could not %s",
                (long)*prec, tp_context_error(ctx));
        tp_result_truncate(result, fields, warnings);
        TP_TRY(tp_progress(ctx, "raising the precision", (double)*prec / (double)limit));
    }
    TP_TRY(tp_result_put_number(ctx, result, "digits", TP_INTEGER, ctx->digits));
    return tp_result_put_number(ctx, result, "bits", TP_INTEGER, (double)*prec);
}

/* FLINT's caches belong to the thread, and to any other user of FLINT on it, so they stay. */
static void release(tp_context *ctx) { (void)ctx; }

tp_context *tp_context_ref(int digits) {
    static const tp_branch reference = {"ref", sizeof(slong), TP_MAX_REF_ENTRIES, run, release};
    return digits >= 1 && digits <= TP_MAX_DIGITS ? tp_context_new(&reference, digits) : NULL;
}
