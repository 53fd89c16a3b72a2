/* What is sent to another program, and how its answers are read. */
#ifndef TP_VERIFY_PROTOCOL_H
#define TP_VERIFY_PROTOCOL_H

#include "io/json.h"

/* The id, method and options of the case, and the members of its input. */
json_t *tp_case_request(const json_t *test_case);

/* In place of an answer that did not come: it fails its case with this reason. */
json_t *tp_no_answer(const char *format, ...) TP_PRINTF(1);
const char *tp_why_no_answer(const json_t *answer); /* "" for a real answer */

/* JSON in which NaN and Infinity, as Python and C print them, stand for null. NULL if it is not. */
json_t *tp_parse_answer(const char *text, size_t length, json_error_t *error);

/* A request a line. */
TP_CHECKED tp_status tp_write_requests(tp_context *ctx, const char *path, const json_t *cases);

/* The answer to each case, from a file with an answer a line or with one array of them. */
TP_CHECKED tp_status tp_read_answers(tp_context *ctx, const char *path, const json_t *cases,
                                     json_t *answers);

#endif
