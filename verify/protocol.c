#include "verify/protocol.h"

#include "io/input.h"
#include "io/output.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char NO_ANSWER[] = "truepole: no answer";

json_t *tp_case_request(const json_t *test_case) {
    json_t *request = json_pack("{sOsOsO}", "id", json_object_get(test_case, "id"), "method",
                                json_object_get(test_case, "method"), "options",
                                json_object_get(test_case, "options"));
    json_object_update_missing(request, json_object_get(test_case, "input"));
    return request;
}

json_t *tp_no_answer(const char *format, ...) {
    char reason[TP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    return json_pack("{so}", NO_ANSWER, tp_json_text(reason));
}

const char *tp_why_no_answer(const json_t *answer) { return tp_json_string(answer, NO_ANSWER); }

/* The length of the word for a number that is not finite, if the text starts with one. */
static size_t nonfinite_word(const char *text, size_t length) {
    static const char *const words[] = {"-infinity", "infinity", "-inf", "inf", "-nan", "nan"};
    for (size_t i = 0; strchr("-iInN", *text) && i < TP_LENGTH(words); i++)
        if (length >= strlen(words[i]) && strncasecmp(text, words[i], strlen(words[i])) == 0)
            return strlen(words[i]);
    return 0;
}

json_t *tp_parse_answer(const char *text, size_t length, json_error_t *error) {
    char *plain = malloc(length + length / 3 + 1);
    size_t used = 0;
    bool quoted = false, escaped = false;
    *error = (json_error_t){.text = "out of memory"};
    if (!plain)
        return NULL;
    for (size_t i = 0; i < length;) {
        const size_t word = quoted ? 0 : nonfinite_word(text + i, length - i);
        if (word) {
            for (const char *c = "null"; *c; c++)
                plain[used++] = *c;
            i += word;
            continue;
        }
        quoted ^= text[i] == '"' && !escaped;
        escaped = text[i] == '\\' && !escaped;
        plain[used++] = text[i++];
    }
    json_t *json = json_loadb(plain, used, JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, error);
    free(plain);
    return json;
}

tp_status tp_write_requests(tp_context *ctx, const char *path, const json_t *cases) {
    tp_output output;
    TP_TRY(tp_output_open(ctx, path, &output));
    for (size_t i = 0; i < json_array_size(cases); i++) {
        json_auto_t *request = tp_case_request(json_array_get(cases, i));
        tp_json_write(output.stream, request, 0);
    }
    return tp_output_close(ctx, &output, TP_OK);
}

/* A line that is no answer cannot be put down to a case. `flaw` describes the first such line. */
static json_t *answers_in(const char *text, size_t length, char flaw[TP_MESSAGE_SIZE]) {
    json_error_t error;
    json_t *all = tp_parse_answer(text, length, &error);
    if (all)
        return json_is_array(all) ? all : json_pack("[o]", all);
    all = json_array();
    for (size_t start = 0, number = 1; start < length; number++) {
        const char *line = text + start, *end = memchr(line, '\n', length - start);
        const size_t size = end ? (size_t)(end - line) : length - start;
        start += size + 1;
        if (strspn(line, " \t\r") >= size)
            continue;
        json_t *answer = tp_parse_answer(line, size, &error);
        if (!*flaw && !*tp_json_string(answer, "id"))
            snprintf(flaw, TP_MESSAGE_SIZE, "; its line %zu %s%s", number,
                     answer ? "has no id" : "is not JSON: ", answer ? "" : error.text);
        json_array_append_new(all, answer);
    }
    return all;
}

tp_status tp_read_answers(tp_context *ctx, const char *path, const json_t *cases, json_t *answers) {
    TP_SCOPE(ctx);
    char *text, flaw[TP_MESSAGE_SIZE] = "";
    size_t length;
    TP_TRY(tp_read_text(ctx, path, &text, &length));
    json_auto_t *all = answers_in(text, length, flaw);
    json_auto_t *by_id = json_object();
    for (size_t i = 0; i < json_array_size(all); i++) {
        json_t *answer = json_array_get(all, i);
        const char *id = tp_json_string(answer, "id");
        const json_t *earlier = json_object_get(by_id, id);
        if (*id && earlier && !json_equal(earlier, answer))
            return TP_FAIL(ctx, TP_INVALID, "%s has two different answers to %s", path, id);
        if (*id)
            json_object_set(by_id, id, answer);
    }
    if (json_object_size(by_id) == 0)
        return TP_FAIL(ctx, TP_INVALID, "%s holds no answer with an id%s", path, flaw);
    for (size_t i = 0; i < json_array_size(cases); i++) {
        json_t *answer = json_object_get(by_id, tp_json_string(json_array_get(cases, i), "id"));
        json_array_append_new(answers, answer
                                           ? json_incref(answer)
                                           : tp_no_answer("the file has no answer to it%s", flaw));
    }
    return TP_OK;
}
