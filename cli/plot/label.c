/* Draws a piece of text, with a power of ten raised. */
#include "cli/plot/draw.h"

#include <string.h>

void plot_draw_label(FILE *stream, double x, double y, const char *anchor, bool upright,
                     const char *text) {
    fprintf(stream, "<text transform=\"translate(%.1f %.1f)%s\" text-anchor=\"%s\">", x, y,
            upright ? "" : " rotate(-90)", anchor);
    const char *power = strstr(text, "10^");
    if (power && power[3 + strspn(power + 3, "\u22120123456789")] == '\0' &&
        strspn(text, "\u2212\u00d7.0123456789") == (size_t)(power - text) + 2)
        fprintf(stream, "%.*s<tspan dy=\"-5\" font-size=\"10\">%s</tspan>", (int)(power - text) + 2,
                text, power + 3);
    else
        markup_text(stream, text);
    fputs("</text>\n", stream);
}
