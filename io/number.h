/* Numbers as people and programs write them, brought to the grammar of core/decimal.h. */
#ifndef TP_IO_NUMBER_H
#define TP_IO_NUMBER_H

#include "core/acquisition.h"

/* Reads the cells of one file, and watches that they agree on the decimal mark. Start from zeros.
 */
typedef struct {
    const char *re, *im; /* of the last cell; `im` is NULL unless it was written as complex */
    double value;        /* nearest to `re` */
    char *buffer;        /* scratch memory */
    size_t capacity;
    bool saw_point, saw_comma;
    bool comma_is_certain; /* some comma cannot have separated thousands */
} tp_number_reader;

/* Takes decimal commas, Fortran's 1D-3, and 1+2i, (1+2j), 1 + 2i, 2i or (1,2). */
TP_CHECKED tp_status tp_read_number(tp_context *ctx, tp_number_reader *reader, const char *cell);
TP_CHECKED tp_status tp_read_real(tp_context *ctx, tp_number_reader *reader, const char *cell);

/* Whether the cell is meant as a number, be it NaN or misspelt. */
bool tp_resembles_number(const char *cell);
bool tp_is_spreadsheet_error(const char *text);

/* Whether a cell that tp_read_number takes is complex. */
bool tp_is_written_complex(const char *cell);

/* Sets a setting to the number in `text` times 10^power. */
TP_CHECKED tp_status tp_set_written(tp_context *ctx, tp_acquisition *acquisition,
                                    tp_setting setting, const char *text, int power);

/* The same for the shortest decimal that gives `value`, as a float if `single`. A header's 0.0005
 * then means the same in binary as in text. */
TP_CHECKED tp_status tp_set_stored(tp_context *ctx, tp_acquisition *acquisition, tp_setting setting,
                                   double value, bool single, int power);

/* Sets the dwell time to 1/width, or to a short decimal that is within `precision` of that,
 * relatively: a stored width of 12019.2307692 Hz stands for 83.2 microseconds. */
TP_CHECKED tp_status tp_set_width(tp_context *ctx, tp_acquisition *acquisition, double width,
                                  double precision);

/* A setting that is known, times 10^power, with all its digits, in scratch memory. */
TP_CHECKED tp_status tp_setting_text(tp_context *ctx, const tp_acquisition *acquisition,
                                     tp_setting setting, int power, const char **text);

/* `value` rounded to that many significant digits. */
double tp_round_to_digits(double value, int digits);

#endif
