/* What figures and tables say of one line of a fit. */
#ifndef TP_CLI_REPORT_LINE_H
#define TP_CLI_REPORT_LINE_H

#include <truepole/result.h>

enum { REPORT_LINE_NOTE_SIZE = 320 };

/* In Hz, at half height. */
double report_linewidth(const tp_fit *fit, size_t k);

/* What pointing at line k shows. */
const char *report_line_note(const tp_fit *fit, size_t k, char note[REPORT_LINE_NOTE_SIZE]);

/* Empty where the fit has none. */
const char *report_line_text(const tp_fit *fit, const char *key, size_t k);

#endif
