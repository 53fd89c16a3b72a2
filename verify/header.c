#include "verify/header.h"

#include "core/decimal.h"
#include "io/output.h"
#include "verify/answer.h"
#include "verify/case.h"
#include "verify/header_text.h"
#include "verify/model.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void write_number(FILE *stream, double value, const char *after) {
    char text[TP_DOUBLE_TEXT_SIZE];
    tp_decimal_format(value, text);
    fprintf(stream, "%s%s%s", text, strpbrk(text, ".e") ? "" : ".0", after);
}

/* A question mark could begin a trigraph. */
static void write_string(FILE *stream, const char *text) {
    fputc('"', stream);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        fprintf(stream, strchr("\"\\?", *c) ? "\\%c" : *c < ' ' || *c > '~' ? "\\%03o" : "%c", *c);
    fputs("\", ", stream);
}

static const json_t *samples_of(const json_t *test_case) {
    return json_object_get(json_object_get(test_case, "input"), "samples");
}

static tp_status write_samples(tp_context *ctx, FILE *stream, const json_t *test_case, size_t index,
                               bool single) {
    const json_t *samples = samples_of(test_case);
    fprintf(stream, "static const truepole_sample truepole_samples_%zu[] = {\n", index);
    for (size_t n = 0; n < json_array_size(samples); n++) {
        const double complex c = tp_json_complex(json_array_get(samples, n));
        if (!(cabs(c) <= (single ? FLT_MAX : DBL_MAX)))
            return TP_FAIL(ctx, TP_INVALID, "%s: sample %zu is not a number that a %s holds",
                           tp_json_string(test_case, "id"), n, single ? "float" : "double");
        fputs("    ", stream);
        write_number(stream, single ? (float)creal(c) : creal(c), single ? "f, " : ", ");
        write_number(stream, single ? (float)cimag(c) : cimag(c), single ? "f,\n" : ",\n");
    }
    fputs("};\n", stream);
    return TP_OK;
}

static void write_lines(FILE *stream, const json_t *test_case, size_t index, double factor) {
    const json_t *lines = tp_expected_lines(test_case);
    fprintf(stream, "static const truepole_expected truepole_lines_%zu[] = {\n", index);
    for (size_t k = 0; k < json_array_size(lines); k++) {
        const json_t *tolerance = json_array_get(tp_line_tolerances(test_case), k);
        fputs("    {{", stream);
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
            write_number(
                stream,
                tp_json_value(json_object_get(json_array_get(lines, k), tp_parameter_key(p))),
                p + 1 < TP_PARAMETERS ? ", " : "}, ");
        write_number(stream, factor * json_number_value(json_object_get(tolerance, "pole")), ", ");
        write_number(stream,
                     factor * json_number_value(json_object_get(tolerance, "complex_amplitude")),
                     "},\n");
    }
    fputs("};\n\n", stream);
}

static void write_entry(FILE *stream, const json_t *test_case, size_t index, double factor) {
    const json_t *options = json_object_get(test_case, "options");
    char *text = json_dumps(options, JSON_COMPACT);
    fputs("    {", stream);
    write_string(stream, tp_json_string(test_case, "id"));
    write_string(stream, tp_json_string(test_case, "method"));
    write_string(stream, text ? text : "{}");
    free(text);
    fprintf(stream, "\n     %lld, %lld, ", json_integer_value(json_object_get(options, "order")),
            json_integer_value(json_object_get(options, "rows")));
    write_number(stream, tp_case_setting(test_case, "dwell_s"), ", ");
    write_number(stream, tp_case_setting(test_case, "begin_time_s"), ", ");
    fprintf(stream, "%zu, truepole_samples_%zu, %zu, truepole_lines_%zu, ",
            json_array_size(samples_of(test_case)), index,
            json_array_size(tp_expected_lines(test_case)), index);
    write_number(stream,
                 factor * json_number_value(json_object_get(json_object_get(test_case, "tolerance"),
                                                            "surplus_amplitude")),
                 "},\n");
}

static tp_status write_all(tp_context *ctx, FILE *stream, const json_t *cases, bool single) {
    const double factor = single ? TP_SINGLE_FACTOR : 1;
    fprintf(stream,
            "/* Golden vectors written by truepole %s, for %s precision. C99 or C++, with libm.\n"
            " * Run your estimator on each of truepole_cases, and give its lines to "
            "truepole_check. */\n"
            "#ifndef TRUEPOLE_CASES_H\n#define TRUEPOLE_CASES_H\n\n"
            "#include <math.h>\n#include <stddef.h>\n\n"
            "#define TRUEPOLE_CASE_COUNT %zu\n\ntypedef %s truepole_sample;\n\n",
            tp_version(), single ? "single" : "double", json_array_size(cases),
            single ? "float" : "double");
    for (size_t i = 0; tp_header_text[i]; i++)
        fprintf(stream, "%s\n", tp_header_text[i]);
    for (size_t i = 0; i < json_array_size(cases); i++) {
        TP_TRY(write_samples(ctx, stream, json_array_get(cases, i), i, single));
        write_lines(stream, json_array_get(cases, i), i, factor);
    }
    fputs("static const truepole_case truepole_cases[TRUEPOLE_CASE_COUNT] = {\n", stream);
    for (size_t i = 0; i < json_array_size(cases); i++)
        write_entry(stream, json_array_get(cases, i), i, factor);
    fputs("};\n\n#endif\n", stream);
    return TP_OK;
}

tp_status tp_write_header(tp_context *ctx, const char *path, const json_t *cases, bool single) {
    tp_output output;
    TP_TRY(tp_output_open(ctx, path, &output));
    return tp_output_close(ctx, &output, write_all(ctx, output.stream, cases, single));
}
