#include "core/context.h"

#include "core/branch.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

struct tp_scratch_block {
    tp_scratch_block *below;
    void (*clear)(void *);
    size_t count, size;
    unsigned char *data;
};

const char *tp_version(void) { return TP_VERSION; }

const char *tp_status_text(tp_status status) {
#define STATUS_TEXT(name, text) text,
    static const char *const texts[] = {TP_STATUSES(STATUS_TEXT)};
    return (size_t)status < TP_LENGTH(texts) ? texts[status] : "unknown status";
}

tp_context *tp_context_new(const tp_branch *branch, int digits) {
    tp_context *ctx = calloc(1, sizeof *ctx);
    void *state = calloc(1, branch->state_size);
    if (!ctx || !state) {
        free(ctx);
        free(state);
        return NULL;
    }
    ctx->branch = branch;
    ctx->state = state;
    ctx->digits = digits;
    return ctx;
}

void tp_context_free(tp_context *ctx) {
    if (!ctx)
        return;
    tp_scope_end(&(tp_scope){ctx, NULL});
    ctx->branch->release(ctx);
    free(ctx->state);
    free(ctx);
}

int tp_context_digits(const tp_context *ctx) { return ctx->digits; }

const char *tp_context_error(const tp_context *ctx) { return ctx->error; }

void tp_context_set_max_bits(tp_context *ctx, size_t bits) { ctx->max_bits = bits; }

void tp_context_set_progress(tp_context *ctx, tp_progress_callback callback, void *user) {
    ctx->progress = callback;
    ctx->progress_user = user;
}

void tp_set_error(tp_context *ctx, const char *format, ...) {
    char message[TP_MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(ctx->error, message, sizeof message);
}

tp_status tp_progress(tp_context *ctx, const char *stage, double fraction) {
    if (ctx->progress && !ctx->progress(ctx->progress_user, stage, fraction))
        return TP_FAIL(ctx, TP_CANCELLED, "cancelled during %s", stage);
    return TP_OK;
}

static void *take(tp_context *ctx, size_t count, size_t size, void (*clear)(void *), bool zeroed) {
    /* The spare line at the end is for OpenBLAS kernels, some of which read past a vector. */
    const size_t overhead = sizeof(tp_scratch_block) + 2 * (size_t)ALIGNMENT;
    tp_scratch_block *block = NULL;
    if (count <= (SIZE_MAX - overhead) / size)
        block = zeroed ? calloc(1, count * size + overhead) : malloc(count * size + overhead);
    if (!block) {
        tp_set_error(ctx, "out of memory: %zu items of %zu bytes were needed", count, size);
        return NULL;
    }
    unsigned char *start = (unsigned char *)(block + 1);
    *block = (tp_scratch_block){ctx->scratch, clear, count, size,
                                start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT) % ALIGNMENT};
    ctx->scratch = block;
    return block->data;
}

void *tp_scratch(tp_context *ctx, size_t count, size_t size) {
    return take(ctx, count, size, NULL, true);
}

void *tp_scratch_objects(tp_context *ctx, size_t count, size_t size, void (*clear)(void *)) {
    return take(ctx, count, size, clear, true);
}

void *tp_scratch_unset(tp_context *ctx, size_t count, size_t size) {
    return take(ctx, count, size, NULL, false);
}

void tp_scope_end(tp_scope *scope) {
    while (scope->ctx->scratch != scope->mark) {
        tp_scratch_block *block = scope->ctx->scratch;
        scope->ctx->scratch = block->below;
        for (size_t i = 0; block->clear && i < block->count; i++)
            block->clear(block->data + i * block->size);
        free(block);
    }
}
