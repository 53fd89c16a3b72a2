/* Messages and the progress line, on standard error. */
#include "cli/command.h"

#include <omp.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static bool progress_shown;

void cli_clear_progress(void) {
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

void cli_message(const char *format, ...) {
    char message[2 * TP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    for (char *c = message; *c; c++)
        *c = (char)((unsigned char)*c < ' ' || *c == 127 ? '?' : *c);
    cli_clear_progress();
    fflush(stdout);
    fprintf(stderr, "truepole: %s\n", message);
}

void cli_clear_progress_for_output(void) {
    if (progress_shown && isatty(STDOUT_FILENO))
        cli_clear_progress();
}

/* Quick work shows nothing. */
void cli_show_progress(const char *stage, double fraction) {
    static const char bar[] = "####################";
    static double next_time;
    const double now = omp_get_wtime();
    if (next_time == 0)
        next_time = now + 0.5;
    if (now < next_time)
        return;
    next_time = now + 0.1;
    if (!isatty(STDERR_FILENO))
        return;
    fprintf(stderr, "\r\033[K[%-20.*s] %s", (int)(20 * fraction), bar, stage);
    progress_shown = true;
}
