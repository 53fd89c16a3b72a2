/* The inside of a context: errors, progress and scratch memory. */
#ifndef TP_CORE_CONTEXT_H
#define TP_CORE_CONTEXT_H

#include <truepole/context.h>
#include <truepole/limits.h>

#define TP_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define TP_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define TP_MIN(a, b) ((a) < (b) ? (a) : (b))
#define TP_MAX(a, b) ((a) > (b) ? (a) : (b))

/* Returns from the calling function if `call` fails. */
#define TP_TRY(call)                                                                               \
    do {                                                                                           \
        const tp_status tried = (call);                                                            \
        if (tried != TP_OK)                                                                        \
            return tried;                                                                          \
    } while (0)

enum { TP_MESSAGE_SIZE = 1024 };

typedef struct tp_branch tp_branch;
typedef struct tp_scratch_block tp_scratch_block;

struct tp_context {
    const tp_branch *branch;
    void *state; /* the branch's own */
    int digits;
    size_t max_bits;
    tp_progress_callback progress;
    void *progress_user;
    tp_scratch_block *scratch;
    char error[TP_MESSAGE_SIZE];
};

tp_context *tp_context_new(const tp_branch *branch, int digits);

/* The format may quote tp_context_error(ctx), to put a place before a cause. */
void tp_set_error(tp_context *ctx, const char *format, ...) TP_PRINTF(2);

/* Sets the message and yields the status. A macro, so that analysers see which. */
#define TP_FAIL(ctx, status, ...) (tp_set_error((ctx), __VA_ARGS__), (status))
#define TP_OUT_OF_MEMORY(ctx) TP_FAIL((ctx), TP_NO_MEMORY, "out of memory")

/* TP_CANCELLED if the caller's callback says so. */
TP_CHECKED tp_status tp_progress(tp_context *ctx, const char *stage, double fraction);

/* Scratch memory is zeroed, aligned for vector instructions, and freed when the innermost
 * TP_SCOPE ends. A function without a scope of its own leaves what it takes to its caller's. */
void *tp_scratch(tp_context *ctx, size_t count, size_t size);

/* The same, with `clear` called on each of the elements before they are freed. */
void *tp_scratch_objects(tp_context *ctx, size_t count, size_t size, void (*clear)(void *));

/* The same without the zeros, for a large array that is written before it is read. */
void *tp_scratch_unset(tp_context *ctx, size_t count, size_t size);

/* Points `pointer` at `count` new elements, or returns TP_NO_MEMORY from the calling function. */
#define TP_SCRATCH(ctx, pointer, count)                                                            \
    do {                                                                                           \
        if (!((pointer) = tp_scratch((ctx), (count), sizeof *(pointer))))                          \
            return TP_NO_MEMORY;                                                                   \
    } while (0)

/* Declares `name` and does the same. */
#define TP_NEW(ctx, type, name, count)                                                             \
    type *name; /* NOLINT(bugprone-macro-parentheses): a declaration */                            \
    TP_SCRATCH(ctx, name, count)

typedef struct {
    tp_context *ctx;
    tp_scratch_block *mark;
} tp_scope;

void tp_scope_end(tp_scope *scope);
#define TP_SCOPE(ctx)                                                                              \
    __attribute__((cleanup(tp_scope_end), unused)) tp_scope scope = {(ctx), (ctx)->scratch}

#endif
