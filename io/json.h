/* JSON through Jansson, written with the shortest digits that keep each double. */
#ifndef TP_IO_JSON_H
#define TP_IO_JSON_H

#include "core/context.h"

#include <jansson.h>
#include <stdio.h>
#include <truepole/result.h>

/* Reads a file in any encoding that tp_read_text takes. */
TP_CHECKED tp_status tp_json_read(tp_context *ctx, const char *path, json_t **json);

/* Writes the value and a newline. The outer `levels` get a line for each member. */
void tp_json_write(FILE *stream, const json_t *json, int levels);

/* A number, or null if it is not finite. */
json_t *tp_json_number(double value);

/* A string, in which bytes that are not UTF-8 become '?'; null for NULL. */
json_t *tp_json_text(const char *text);

/* A JSON number, or a decimal in a string. NaN for anything else. */
double tp_json_value(const json_t *json);

/* The string under `key`, or "". */
const char *tp_json_string(const json_t *object, const char *key);

/* The object that the command prints for a result. */
json_t *tp_result_json(const tp_result *result);

/* Gives the JSON for entry `index` of a field. */
typedef json_t *tp_entry_writer(const tp_field *field, size_t index, const void *user);

/* Writers of the doubles, and of the decimal strings where the field has them. */
tp_entry_writer tp_entry_value, tp_entry_exact;

/* Puts the field's entries into `root` where its key says, as `write` gives them. */
void tp_json_place(json_t *root, const tp_field *field, tp_entry_writer *write, const void *user);

#endif
