#include "cli/plot/markup.h"

#include "io/json.h"

#include <stdarg.h>
#include <string.h>

enum { LONGEST_TEXT = 8192 };

void markup_text(FILE *stream, const char *text) {
    json_auto_t *valid = tp_json_text(text);
    for (const char *c = json_string_value(valid); c && *c; c++) {
        const bool noncharacter =
            strncmp(c, "\xEF\xBF\xBE", 3) == 0 || strncmp(c, "\xEF\xBF\xBF", 3) == 0;
        if (strchr("<>&\"'\n", *c))
            fprintf(stream, "&#%d;", *c);
        else
            fputc(noncharacter || (unsigned char)*c < ' ' ? '?' : *c, stream);
        c += noncharacter ? 2 : 0;
    }
}

void markup_element(FILE *stream, const char *tag, const char *format, ...) {
    char text[LONGEST_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(stream, "<%s>", tag);
    markup_text(stream, text);
    fprintf(stream, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}
