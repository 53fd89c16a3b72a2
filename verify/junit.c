#include "verify/junit.h"

#include "io/output.h"

#include <string.h>

/* XML 1.0 cannot hold control characters, U+FFFE or U+FFFF, even as references. */
static void write_text(FILE *stream, const char *text) {
    for (; *text; text++) {
        const bool noncharacter =
            strncmp(text, "\xEF\xBF\xBE", 3) == 0 || strncmp(text, "\xEF\xBF\xBF", 3) == 0;
        if (strchr("<>&\"'\n", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fputc(noncharacter || (unsigned char)*text < ' ' ? '?' : *text, stream);
        text += noncharacter ? 2 : 0;
    }
}

static void write_attribute(FILE *stream, const char *name, const char *value) {
    fprintf(stream, " %s=\"", name);
    write_text(stream, value);
    fputc('"', stream);
}

/* `extra` counts a failure that is not among the cases. */
static void write_counts(FILE *stream, const json_t *totals, int extra) {
    const long long passed = json_integer_value(json_object_get(totals, "passed")),
                    failed = json_integer_value(json_object_get(totals, "failed")) + extra,
                    skipped = json_integer_value(json_object_get(totals, "unsupported"));
    fprintf(stream, " tests=\"%lld\" failures=\"%lld\" errors=\"0\" skipped=\"%lld\">\n",
            passed + failed + skipped, failed, skipped);
}

static void write_causes(FILE *stream, const json_t *report, const json_t *id) {
    const json_t *diagnoses = json_object_get(report, "diagnoses");
    for (size_t i = 0; i < json_array_size(diagnoses); i++) {
        const json_t *diagnosis = json_array_get(diagnoses, i),
                     *ids = json_object_get(diagnosis, "cases");
        for (size_t j = 0; j < json_array_size(ids); j++)
            if (json_equal(json_array_get(ids, j), id)) {
                fputs("\nLikely cause: ", stream);
                write_text(stream, tp_json_string(diagnosis, "text"));
            }
    }
}

static void write_case(FILE *stream, const json_t *report, const json_t *row) {
    const char *outcome = tp_json_string(row, "outcome");
    fputs("    <testcase", stream);
    write_attribute(stream, "classname", tp_json_string(row, "method"));
    write_attribute(stream, "name", tp_json_string(row, "id"));
    if (strcmp(outcome, "passed") == 0) {
        fputs("/>\n", stream);
        return;
    }
    const bool failed = strcmp(outcome, "failed") == 0;
    fputs(failed ? "><failure" : "><skipped", stream);
    write_attribute(stream, "message", tp_json_string(row, "reason"));
    fputs(failed ? ">The case guards against: " : "/></testcase>\n", stream);
    if (!failed)
        return;
    write_text(stream, tp_json_string(row, "guards"));
    write_causes(stream, report, json_object_get(row, "id"));
    fputs("</failure></testcase>\n", stream);
}

tp_status tp_write_junit(tp_context *ctx, const char *path, const json_t *report) {
    const json_t *methods = json_object_get(report, "methods"),
                 *rows = json_object_get(report, "cases");
    const bool nothing_judged = !json_is_true(json_object_get(report, "ok")) &&
                                json_integer_value(json_object_get(report, "failed")) == 0;
    tp_output output;
    TP_TRY(tp_output_open(ctx, path, &output));
    FILE *stream = output.stream;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"truepole\"", stream);
    write_counts(stream, report, nothing_judged);
    for (size_t m = 0; m < json_array_size(methods); m++) {
        const char *name = tp_json_string(json_array_get(methods, m), "name");
        fputs("  <testsuite", stream);
        write_attribute(stream, "name", name);
        write_counts(stream, json_array_get(methods, m), 0);
        for (size_t i = 0; i < json_array_size(rows); i++)
            if (strcmp(tp_json_string(json_array_get(rows, i), "method"), name) == 0)
                write_case(stream, report, json_array_get(rows, i));
        fputs("  </testsuite>\n", stream);
    }
    if (nothing_judged) {
        fputs("  <testsuite name=\"validate\"", stream);
        write_counts(stream, NULL, 1);
        fputs("    <testcase classname=\"validate\" name=\"run\">"
              "<failure message=\"nothing was judged\"/></testcase>\n  </testsuite>\n",
              stream);
    }
    fputs("</testsuites>\n", stream);
    return tp_output_close(ctx, &output, TP_OK);
}
