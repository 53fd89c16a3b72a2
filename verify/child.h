/* A program on three pipes, in a process group of its own. One runs at a time. */
#ifndef TP_VERIFY_CHILD_H
#define TP_VERIFY_CHILD_H

#include "core/context.h"

#include <sys/types.h>

enum { TP_ELDER_CHILDREN = 64 };

typedef struct {
    pid_t pid;                       /* 0 while nothing runs */
    int input, output, errors;       /* our ends, which do not block; -1 once closed */
    pid_t elders[TP_ELDER_CHILDREN]; /* children that we had before, such as a shell's >(tee) */
    size_t elder_count;
} tp_child;

/* No shell is involved. Until tp_child_stop, a signal that ends us ends the child first. */
TP_CHECKED tp_status tp_child_start(tp_context *ctx, char *const *command, tp_child *child);

bool tp_child_has_ended(const tp_child *child);

/* Closes its input, gives it that long to end, and then kills it with all that it has started.
 * Returns the status as waitpid gives it, or -1 if it had to be killed. */
int tp_child_stop(tp_child *child, double grace_s);

void tp_close_pipe(int *end);

/* Seconds on a clock that never goes back. */
double tp_now(void);

#endif
