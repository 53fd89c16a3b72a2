/* The HTML file that --report names. */
#ifndef TP_CLI_REPORT_PAGE_H
#define TP_CLI_REPORT_PAGE_H

#include "cli/command.h"
#include "cli/plot/plot.h"
#include "cli/table.h"

extern const cli_flag cli_report_flag[];

/* Before long work: that the report, if one is wanted, can be written and replaces nothing but a
 * page. Nothing is left on disk. */
TP_CHECKED tp_status report_check(const cli_call *call);

/* Writes the page, if one is wanted, with the body that `write` gives. The context that `write`
 * gets is that of the call, in a scope. */
typedef tp_status report_body(FILE *page, const cli_call *call, const void *subject);
TP_CHECKED tp_status report_write(const cli_call *call, report_body *write, const void *subject);

/* With a summary, the table is folded away under it. */
void report_table(FILE *page, const cli_table *table, const char *summary);

/* The tag of a paragraph that gives a verdict. */
const char *report_verdict(bool good);

/* "s" unless the count is 1. */
const char *report_plural(size_t count);

#endif
