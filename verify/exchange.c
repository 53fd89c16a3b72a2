#include "verify/exchange.h"

#include "verify/child.h"
#include "verify/protocol.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_OUTPUT = 32 << 20, CHUNK = 1 << 16, LAST_WORDS = 200, PATIENCE = 3 };

typedef struct {
    const tp_program *program;
    tp_child child;
    char *output; /* what it has printed and we have not yet used */
    size_t length, searched;
    size_t received;             /* on both streams, during this case */
    char last_words[LAST_WORDS]; /* the last line of its standard error */
    size_t column;
} session;

typedef enum { WAITING, ANSWERED, ENDED, TIMED_OUT, FLOODED } event;

static size_t take(session *s, int *end, char *buffer) {
    const ssize_t got = *end < 0 ? 0 : read(*end, buffer, CHUNK);
    if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR))
        tp_close_pipe(end);
    s->received += TP_MAX(got, 0);
    return TP_MAX(got, 0);
}

static size_t take_errors(session *s) {
    char text[CHUNK];
    const size_t got = take(s, &s->child.errors, text);
    if (s->program->log)
        fwrite(text, 1, got, s->program->log);
    for (size_t i = 0; i < got; i++) {
        if (text[i] == '\n' || text[i] == '\r') {
            s->column = 0;
        } else if (s->column + 1 < LAST_WORDS) {
            s->last_words[s->column++] = text[i];
            s->last_words[s->column] = '\0';
        }
    }
    return got;
}

static void consume(session *s, size_t count) {
    memmove(s->output, s->output + count, s->length - count);
    s->length -= count;
    s->searched = 0;
}

/* If so, s->searched is its length. Blank lines are passed over. */
static bool has_line(session *s) {
    s->output[s->length] = '\0';
    const size_t blank = strspn(s->output, " \t\r\n");
    if (blank > 0)
        consume(s, blank);
    const char *end = memchr(s->output + s->searched, '\n', s->length - s->searched);
    s->searched = end ? (size_t)(end - s->output) : s->length;
    return end || (s->length > 0 && s->child.output < 0);
}

/* Writes and reads together, since a program may print before it has read the whole request. */
static event converse(session *s, const char *request, size_t length) {
    const double deadline = tp_now() + s->program->timeout_s;
    tp_child *child = &s->child;
    s->received = s->length;
    for (;;) {
        /* Asked before reading, so that nothing it printed is missed. */
        const bool ended = tp_child_has_ended(child);
        const ssize_t sent = length && child->input >= 0 ? write(child->input, request, length) : 0;
        if (sent < 0 && errno != EAGAIN && errno != EINTR)
            tp_close_pipe(&child->input);
        request += TP_MAX(sent, 0);
        length -= TP_MAX(sent, 0);
        /* Reading on while an answer waits would let the output pile up from case to case. */
        const size_t got = has_line(s) ? 0 : take(s, &child->output, s->output + s->length);
        s->length += got;
        const bool quiet = take_errors(s) + got == 0;
        if (has_line(s))
            return ANSWERED;
        if (s->received > MOST_OUTPUT)
            return FLOODED;
        if (ended && quiet)
            return ENDED;
        if (tp_now() > deadline)
            return TIMED_OUT;
        struct pollfd ends[] = {{length ? child->input : -1, POLLOUT},
                                {child->output, POLLIN},
                                {child->errors, POLLIN}};
        poll(ends, TP_LENGTH(ends), child->output < 0 ? 2 : 50);
    }
}

static json_t *read_answer(session *s, const char *id) {
    json_error_t error;
    json_auto_t *answer = tp_parse_answer(s->output, s->searched, &error);
    const int shown = (int)TP_MIN(s->searched, 60);
    if (!json_is_object(answer))
        return tp_no_answer("it printed '%.*s%s', which is not a JSON object%s%s", shown, s->output,
                            s->searched > 60 ? "..." : "", answer ? "" : ": ",
                            answer ? "" : error.text);
    if (!*tp_json_string(answer, "id"))
        return tp_no_answer("its answer has no id");
    if (strcmp(tp_json_string(answer, "id"), id) != 0)
        return tp_no_answer("its answer has another id, '%.80s'", tp_json_string(answer, "id"));
    consume(s, s->searched);
    return json_incref(answer);
}

static json_t *explain_end(session *s) {
    const int status = tp_child_stop(&s->child, 0);
    const char *colon = *s->last_words ? ": " : "";
    if (WIFSIGNALED(status))
        return tp_no_answer("it crashed with signal %d (%s)%s%s", WTERMSIG(status),
                            strsignal(WTERMSIG(status)), colon, s->last_words);
    return tp_no_answer("it exited with status %d before it answered%s%s", WEXITSTATUS(status),
                        colon, s->last_words);
}

static tp_status ask(tp_context *ctx, session *s, const json_t *test_case, event *what,
                     json_t **answer) {
    if (!s->child.pid) {
        s->length = s->searched = s->column = 0;
        TP_TRY(tp_child_start(ctx, s->program->command, &s->child));
    }
    s->last_words[s->column] = '\0';
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return TP_OUT_OF_MEMORY(ctx);
    json_auto_t *request = tp_case_request(test_case);
    tp_json_write(stream, request, 0);
    fclose(stream);
    *what = converse(s, text, length);
    free(text);
    if (*what == ANSWERED)
        *answer = read_answer(s, tp_json_string(test_case, "id"));
    else if (*what == ENDED)
        *answer = explain_end(s);
    else if (*what == FLOODED)
        *answer =
            tp_no_answer("it flooded its output: over %d MiB and no answer", MOST_OUTPUT >> 20);
    else
        *answer = tp_no_answer("it timed out after %g s: it hangs, needs a longer --timeout, or "
                               "does not flush each answer with its newline",
                               s->program->timeout_s);
    if (*tp_why_no_answer(*answer))
        tp_child_stop(&s->child, 0);
    return TP_OK;
}

/* A program that only ever times out on a method is not asked the rest of that method's cases. */
static tp_status ask_all(tp_context *ctx, session *s, const json_t *cases, json_t *answers) {
    const char *method = "";
    size_t timeouts = 0, all_timeouts = 0;
    bool responds = false, ever_responded = false;
    for (size_t i = 0; i < json_array_size(cases); i++) {
        const json_t *test_case = json_array_get(cases, i);
        if (strcmp(method, tp_json_string(test_case, "method")) != 0) {
            method = tp_json_string(test_case, "method");
            timeouts = 0;
            responds = false;
        }
        json_t *answer = NULL;
        event what = WAITING;
        if ((!responds && timeouts >= PATIENCE) ||
            (!ever_responded && all_timeouts >= (size_t)2 * PATIENCE))
            answer = tp_no_answer("not sent, since every request before it timed out");
        else
            TP_TRY(ask(ctx, s, test_case, &what, &answer));
        timeouts += what == TIMED_OUT;
        all_timeouts += what == TIMED_OUT;
        responds |= what == ANSWERED;
        ever_responded |= responds;
        json_array_append_new(answers, answer);
        TP_TRY(tp_progress(ctx, "validate", (double)i / (double)json_array_size(cases)));
    }
    return TP_OK;
}

tp_status tp_ask_program(tp_context *ctx, const tp_program *program, const json_t *cases,
                         json_t *answers) {
    session s = {program, .output = malloc(MOST_OUTPUT + CHUNK + 1)};
    if (!s.output)
        return TP_OUT_OF_MEMORY(ctx);
    const tp_status status = ask_all(ctx, &s, cases, answers);
    tp_child_stop(&s.child, fmin(program->timeout_s, 2));
    free(s.output);
    return status;
}
