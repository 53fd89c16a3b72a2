#include "verify/protocol.h"

#include "io/input.h"
#include "io/output.h"
#include "verify/case.h"
#include "verify/model.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char NO_ANSWER[] = "truepole: no answer";

/* A method that selects a band, or that is told some lines, expects less than the signal holds. */
static bool suits_any_method(const json_t *test_case) {
    const json_t *input = json_object_get(test_case, "input");
    return tp_case_kind(test_case) == TP_RECOVERY && tp_case_has_lines(test_case) &&
           !json_object_get(input, "begin_time_s") &&
           tp_unexplained_part(input, tp_expected_lines(test_case)) < 1e-9;
}

static json_t *as_any_method(const json_t *test_case) {
    const json_t *input = json_object_get(test_case, "input");
    const size_t lines = json_array_size(tp_expected_lines(test_case));
    const size_t points = json_array_size(json_object_get(input, "samples"));
    size_t order =
        json_integer_value(json_object_get(json_object_get(test_case, "options"), "order"));
    if (order < lines || order > points / 3)
        order = lines;
    json_t *copy = json_copy((json_t *)test_case);
    json_object_set_new(copy, "method", json_string("any"));
    json_object_set_new(copy, "options", json_pack("{sI}", "order", (json_int_t)order));
    json_object_set_new(copy, "expected", json_pack("{s[]}", "lines"));
    for (size_t k = 0; k < lines; k++)
        json_array_append_new(
            tp_expected_lines(copy),
            tp_line_json(tp_json_line(json_array_get(tp_expected_lines(test_case), k))));
    return copy;
}

static bool asks_the_same(const json_t *a, const json_t *b) {
    return json_equal(json_object_get(a, "options"), json_object_get(b, "options")) &&
           json_equal(json_object_get(a, "input"), json_object_get(b, "input"));
}

json_t *tp_cases_for_any_method(const json_t *cases) {
    json_t *chosen = json_array();
    const size_t count = json_array_size(cases);
    /* Those of HSVD come first, so that ids and tolerances stay as methods are added. */
    for (size_t i = 0; i < 2 * count; i++) {
        const json_t *test_case = json_array_get(cases, i % count);
        const bool hsvd = strcmp(tp_json_string(test_case, "method"), "hsvd") == 0;
        if (hsvd != (i < count) || !suits_any_method(test_case))
            continue;
        json_auto_t *candidate = as_any_method(test_case);
        bool known = false;
        for (size_t j = 0; !known && j < json_array_size(chosen); j++)
            known = asks_the_same(candidate, json_array_get(chosen, j));
        if (!known)
            json_array_append(chosen, candidate);
    }
    return chosen;
}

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
