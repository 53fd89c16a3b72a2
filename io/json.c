#include "io/json.h"

#include "core/decimal.h"
#include "io/input.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

tp_status tp_json_read(tp_context *ctx, const char *path, json_t **json) {
    TP_SCOPE(ctx);
    char *text;
    size_t length;
    json_error_t error;
    *json = NULL;
    TP_TRY(tp_read_text(ctx, path, &text, &length));
    *json = json_loadb(text, length, JSON_REJECT_DUPLICATES, &error);
    if (!*json)
        return TP_FAIL(ctx, TP_INVALID, "%s:%d: not valid JSON: %s", path, error.line, error.text);
    return TP_OK;
}

static void write_value(FILE *stream, const json_t *json, int levels, int depth);

static void start_member(FILE *stream, bool first, bool broken, int depth) {
    if (broken)
        fprintf(stream, "%s\n%*s", first ? "" : ",", depth, "");
    else if (!first)
        fputs(", ", stream);
}

static void write_container(FILE *stream, const json_t *json, int levels, int depth) {
    const bool broken = depth < levels;
    size_t count = 0;
    const char *key;
    json_t *member;
    fputc(json_is_object(json) ? '{' : '[', stream);
    json_object_foreach((json_t *)json, key, member) {
        json_auto_t *name = json_string(key);
        start_member(stream, count++ == 0, broken, depth + 1);
        write_value(stream, name, 0, 0);
        fputs(": ", stream);
        write_value(stream, member, levels, depth + 1);
    }
    for (; count < json_array_size(json); count++) {
        start_member(stream, count == 0, broken, depth + 1);
        write_value(stream, json_array_get(json, count), levels, depth + 1);
    }
    if (count > 0)
        start_member(stream, true, broken, depth);
    fputc(json_is_object(json) ? '}' : ']', stream);
}

static void write_value(FILE *stream, const json_t *json, int levels, int depth) {
    char text[TP_DOUBLE_TEXT_SIZE];
    if (json_is_object(json) || json_is_array(json)) {
        write_container(stream, json, levels, depth);
    } else if (json_is_real(json)) {
        fputs(tp_decimal_format(json_real_value(json), text), stream);
        fputs(strpbrk(text, ".e") ? "" : ".0", stream);
    } else {
        json_dumpf(json, stream, JSON_ENCODE_ANY);
    }
}

void tp_json_write(FILE *stream, const json_t *json, int levels) {
    write_value(stream, json, levels, 0);
    fputc('\n', stream);
}

json_t *tp_json_number(double value) { return isfinite(value) ? json_real(value) : json_null(); }

json_t *tp_json_text(const char *text) {
    if (!text)
        return json_null();
    json_t *json = json_string(text);
    char *plain = json ? NULL : strdup(text);
    if (!plain)
        return json;
    for (char *c = plain; *c; c++)
        *c = (char)((unsigned char)*c < 0x80 ? *c : '?');
    json = json_string(plain);
    free(plain);
    return json;
}

double tp_json_value(const json_t *json) {
    double value;
    if (json_is_number(json))
        return json_number_value(json);
    return json_is_string(json) && tp_decimal_parse(json_string_value(json), &value) ? value : NAN;
}

const char *tp_json_string(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}
