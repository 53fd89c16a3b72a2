#include "verify/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

static const int SIGNALS[] = {SIGPIPE, SIGINT, SIGTERM, SIGHUP, SIGQUIT};
static struct sigaction earlier_actions[TP_LENGTH(SIGNALS)];
static volatile sig_atomic_t running_group;

double tp_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void tp_close_pipe(int *end) {
    if (*end >= 0)
        close(*end);
    *end = -1;
}

static void end_with_child(int number) {
    if (running_group > 0)
        kill(-running_group, SIGKILL);
    raise(number);
}

static void catch_signals(void) {
    for (size_t i = 0; i < TP_LENGTH(SIGNALS); i++) {
        sigaction(SIGNALS[i], NULL, &earlier_actions[i]);
        const bool ignore = SIGNALS[i] == SIGPIPE || earlier_actions[i].sa_handler == SIG_IGN;
        const struct sigaction action = {.sa_handler = ignore ? SIG_IGN : end_with_child,
                                         .sa_flags = ignore ? 0 : SA_RESETHAND};
        sigaction(SIGNALS[i], &action, NULL);
    }
}

static void restore_signals(void) {
    for (size_t i = 0; i < TP_LENGTH(SIGNALS); i++)
        sigaction(SIGNALS[i], &earlier_actions[i], NULL);
}

/* Our own children, where Linux lists them. Orphans of the program become ours. */
static size_t list_children(pid_t children[TP_ELDER_CHILDREN]) {
    char path[64], word[24];
    size_t count = 0;
    snprintf(path, sizeof path, "/proc/self/task/%ld/children", (long)getpid());
    FILE *list = fopen(path, "r");
    while (list && count < TP_ELDER_CHILDREN && fscanf(list, "%23s", word) == 1)
        children[count++] = (pid_t)strtol(word, NULL, 10);
    if (list)
        fclose(list);
    return count;
}

/* Those that left the process group. Killing one may orphan more. */
static void kill_orphans(const tp_child *child) {
    for (bool found = child->elder_count < TP_ELDER_CHILDREN; found;) {
        pid_t children[TP_ELDER_CHILDREN];
        found = false;
        for (size_t i = list_children(children); i-- > 0;) {
            bool spared = children[i] <= 0;
            for (size_t j = 0; j < child->elder_count; j++)
                spared |= child->elders[j] == children[i];
            if (!spared && kill(children[i], SIGKILL) == 0)
                found |= waitpid(children[i], NULL, 0) > 0;
        }
    }
}

/* Pipes 0 to 2 become the standard streams. Pipe 3 brings back the errno of a failed exec. */
enum { PIPES = 4 };

static _Noreturn void become(char *const *command, int pipes[PIPES][2]) {
    setpgid(0, 0);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    restore_signals();
    for (int stream = 0; stream < 3; stream++) {
        dup2(pipes[stream][stream > 0], stream);
        fcntl(stream, F_SETFD, 0);
    }
    execvp(command[0], command);
    const int cause = errno;
    _exit(write(pipes[3][1], &cause, sizeof cause) > 0 ? 127 : 126);
}

static int keep(int *end) {
    const int kept = *end;
    fcntl(kept, F_SETFL, O_NONBLOCK);
    *end = -1;
    return kept;
}

tp_status tp_child_start(tp_context *ctx, char *const *command, tp_child *child) {
    int pipes[PIPES][2] = {{-1, -1}, {-1, -1}, {-1, -1}, {-1, -1}}, cause = 0;
    for (size_t i = 0; i < PIPES && !cause; i++)
        if (pipe(pipes[i]) != 0 || fcntl(pipes[i][0], F_SETFD, FD_CLOEXEC) != 0 ||
            fcntl(pipes[i][1], F_SETFD, FD_CLOEXEC) != 0)
            cause = errno;
#ifdef __linux__
    prctl(PR_SET_CHILD_SUBREAPER, 1);
#endif
    child->elder_count = list_children(child->elders);
    catch_signals();
    const pid_t pid = cause ? -1 : fork();
    if (pid == 0)
        become(command, pipes);
    if (pid > 0) {
        running_group = child->pid = pid;
        child->input = keep(&pipes[0][1]);
        child->output = keep(&pipes[1][0]);
        child->errors = keep(&pipes[2][0]);
        tp_close_pipe(&pipes[3][1]);
        if (read(pipes[3][0], &cause, sizeof cause) > 0)
            tp_child_stop(child, 1);
    } else {
        cause = cause ? cause : errno;
        restore_signals();
    }
    for (size_t i = 0; i < PIPES; i++) {
        tp_close_pipe(&pipes[i][0]);
        tp_close_pipe(&pipes[i][1]);
    }
    return cause ? TP_FAIL(ctx, TP_IO, "cannot run %s: %s", command[0], strerror(cause)) : TP_OK;
}

/* It is not reaped, so the number of its group cannot pass to another process. */
bool tp_child_has_ended(const tp_child *child) {
    siginfo_t info = {0};
    return waitid(P_PID, child->pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

int tp_child_stop(tp_child *child, double grace_s) {
    int status = -1;
    if (child->pid <= 0)
        return status;
    tp_close_pipe(&child->input);
    for (const double end = tp_now() + grace_s; !tp_child_has_ended(child) && tp_now() < end;)
        poll(NULL, 0, 2);
    const bool ended = tp_child_has_ended(child);
    kill(-child->pid, SIGKILL);
    kill(child->pid, SIGKILL);
    running_group = 0;
    waitpid(child->pid, &status, 0);
    kill_orphans(child);
    restore_signals();
    tp_close_pipe(&child->output);
    tp_close_pipe(&child->errors);
    child->pid = 0;
    return ended ? status : -1;
}
