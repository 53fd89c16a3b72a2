/* A context chooses the branch, and owns plans, scratch space and the last error.
 * Use each context on one thread at a time; separate contexts do not interfere. */
#ifndef TRUEPOLE_CONTEXT_H
#define TRUEPOLE_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <truepole/status.h>

TP_BEGIN_DECLS

typedef struct tp_context tp_context;

/* Double precision. NULL when memory runs out. */
TP_API tp_context *tp_context_fast(void);

/* Proved results of `digits` significant digits. NULL unless 1 <= digits <= TP_MAX_DIGITS. */
TP_API tp_context *tp_context_ref(int digits);

TP_API void tp_context_free(tp_context *ctx);

/* The digits asked of a reference context; 0 for a fast one. */
TP_API int tp_context_digits(const tp_context *ctx);

/* Why the last call failed. Valid until the next call with this context. */
TP_API const char *tp_context_error(const tp_context *ctx);

/* The working precision at which the reference gives up with TP_UNDECIDED.
 * 0 restores the default: 32 times the starting precision, and at least 8192 bits. */
TP_API void tp_context_set_max_bits(tp_context *ctx, size_t bits);

/* Called now and then during long work, with the fraction of the named stage that is done.
 * Returning false stops the call with TP_CANCELLED. */
typedef bool (*tp_progress_callback)(void *user, const char *stage, double fraction);
TP_API void tp_context_set_progress(tp_context *ctx, tp_progress_callback callback, void *user);

TP_END_DECLS
#endif
