#ifndef TP_CLI_REPORT_SURFACE_H
#define TP_CLI_REPORT_SURFACE_H

#include "cli/report/signals.h"

/* The signal's part of the report of `truepole surface`. */
void report_surface(cli_task *task, const tp_signal *signal, const tp_result *surface);

/* Fills a table for people with the largest peaks, in the order of the grid. Returns how many. */
size_t cli_surface_peaks(const tp_result *surface, cli_table *table);

#endif
