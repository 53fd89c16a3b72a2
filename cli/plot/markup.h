/* Text as part of HTML or SVG. */
#ifndef TP_CLI_PLOT_MARKUP_H
#define TP_CLI_PLOT_MARKUP_H

#include "core/context.h"

#include <stdio.h>

/* Safe between tags and in quotes. What XML cannot hold, and what is not UTF-8, becomes '?'. */
void markup_text(FILE *stream, const char *text);

/* <tag>text</tag> and a newline. `tag` may have attributes; the formatted text stays text. */
void markup_element(FILE *stream, const char *tag, const char *format, ...) TP_PRINTF(3);

#endif
