#include "io/number.h"

#include "core/decimal.h"
#include "io/words.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";
enum { EXPONENT_ROOM = 16 };

bool tp_is_spreadsheet_error(const char *text) {
    static const char *const ERRORS[] = {"#N/A",   "#NUM!",  "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NULL!", "#ZAHL!",  "#WERT!"};
    for (size_t i = 0; *text == '#' && i < TP_LENGTH(ERRORS); i++)
        if (tp_starts_with(text, ERRORS[i]))
            return true;
    return false;
}

static bool is_nonfinite(const char *cell) {
    for (const char *at = cell; *at; at++)
        if ((at == cell || strchr("+-( #", at[-1])) &&
            (tp_starts_with(at, "nan") || tp_starts_with(at, "inf")) &&
            (!tp_is_letter(at[3]) || strchr("ij", at[3])))
            return true;
    return false;
}

bool tp_resembles_number(const char *cell) {
    if (tp_is_digit(cell[strspn(cell, "(+-., ")]))
        return !cell[strspn(cell, "0123456789+-.,eEdDijIJ() ")];
    return tp_is_spreadsheet_error(cell) ||
           tp_name_in(cell, "nan na inf infinity nannanj nannani nan0j nan0i inf0j inf0i");
}

bool tp_is_written_complex(const char *cell) {
    return strpbrk(cell, "ijIJ") || (*cell == '(' && strchr(cell, ','));
}

static bool could_separate_thousands(const char *digits, size_t whole) {
    return whole >= 1 && whole <= 3 && *digits != '0' && strspn(digits + whole + 1, DIGITS) == 3 &&
           !tp_is_letter(digits[whole + 4]);
}

/* Copies one real number to `out` and returns what follows it, or NULL if there is none. */
static const char *scan_real(tp_number_reader *reader, const char *at, bool comma, char *out) {
    bool negative = false;
    /* Old NumPy writes 1+-2j. */
    for (int signs = 0; signs < 2 && (*at == '+' || *at == '-') && !negative; signs++) {
        negative = *at++ == '-';
        at += strspn(at, " ");
    }
    if (negative)
        *out++ = '-';
    const size_t whole = strspn(at, DIGITS);
    const bool has_comma = comma && at[whole] == ',', has_mark = has_comma || at[whole] == '.';
    const size_t length = has_mark ? whole + 1 + strspn(at + whole + 1, DIGITS) : whole;
    if (length == (size_t)has_mark)
        return NULL;
    reader->saw_point |= has_mark && !has_comma;
    reader->saw_comma |= has_comma;
    reader->comma_is_certain |= has_comma && !could_separate_thousands(at, whole);
    memcpy(out, at, length);
    if (has_mark)
        out[whole] = '.';
    out += length, at += length;
    if (tp_lower(*at) == 'e' || tp_lower(*at) == 'd') {
        const size_t sign = at[1] == '+' || at[1] == '-';
        const size_t exponent = sign + strspn(at + 1 + sign, DIGITS);
        if (exponent == sign)
            return NULL;
        *out++ = 'e';
        memcpy(out, at + 1, exponent);
        out += exponent, at += 1 + exponent;
    }
    *out = '\0';
    return at + strspn(at, " ");
}

static const char *skip_imaginary_unit(const char *at) {
    at += *at == '*';
    if (tp_starts_with(at, "im"))
        return at + 2;
    return tp_lower(*at) == 'i' || tp_lower(*at) == 'j' ? at + 1 : NULL;
}

static bool scan_number(tp_number_reader *reader, const char *at) {
    char *first = reader->buffer, *second = reader->buffer + reader->capacity;
    const bool bracketed = *at == '(', pair = bracketed && !strpbrk(at, "ijIJ");
    reader->re = first;
    reader->im = NULL;
    if (!(at = scan_real(reader, at + bracketed + strspn(at + bracketed, " "), !pair, first)))
        return false;
    if (pair) { /* never (1.5), which is an accountant's -1.5 */
        reader->im = second;
        at = *at == ',' ? scan_real(reader, at + 1 + strspn(at + 1, " "), false, second) : NULL;
    } else if (*at == '+' || *at == '-') {
        reader->im = second;
        at = scan_real(reader, at, true, second);
        at = at ? skip_imaginary_unit(at) : NULL;
    } else if (skip_imaginary_unit(at)) {
        reader->re = "0";
        reader->im = first;
        at = skip_imaginary_unit(at);
    }
    return at && strcmp(at + strspn(at, " "), bracketed ? ")" : "") == 0;
}

static tp_status refuse(tp_context *ctx, const char *cell) {
    if (!*cell)
        return TP_FAIL(ctx, TP_INVALID, "a cell is empty");
    if (is_nonfinite(cell))
        return TP_FAIL(ctx, TP_INVALID, "'%.40s' is NaN or infinite, not a finite number", cell);
    const bool grouped = tp_resembles_number(cell) && strchr(cell, ',') && strchr(cell, '.');
    return TP_FAIL(ctx, TP_INVALID, "'%.40s' is not a number%s", cell,
                   grouped ? "; save it without thousands separators" : "");
}

tp_status tp_read_number(tp_context *ctx, tp_number_reader *reader, const char *cell) {
    const size_t length = strlen(cell);
    if (length > TP_MAX_NUMBER_CHARACTERS)
        return TP_FAIL(ctx, TP_LIMIT, "a cell of %zu characters is over the limit of %d", length,
                       TP_MAX_NUMBER_CHARACTERS);
    if (length >= reader->capacity) {
        TP_SCRATCH(ctx, reader->buffer, 4 * (length + 1));
        reader->capacity = 2 * (length + 1);
    }
    if (!scan_number(reader, cell))
        return refuse(ctx, cell);
    double imaginary;
    if (!tp_decimal_parse(reader->re, &reader->value) ||
        (reader->im && !tp_decimal_parse(reader->im, &imaginary)))
        return TP_FAIL(ctx, TP_INVALID, "'%.40s' is out of the range of a double", cell);
    if (reader->saw_point && reader->saw_comma)
        return TP_FAIL(ctx, TP_INVALID,
                       "at '%.40s', the numbers have both decimal points and commas; use one "
                       "decimal mark and no thousands separators",
                       cell);
    return TP_OK;
}

tp_status tp_read_real(tp_context *ctx, tp_number_reader *reader, const char *cell) {
    TP_TRY(tp_read_number(ctx, reader, cell));
    if (reader->im)
        return TP_FAIL(ctx, TP_INVALID, "'%.40s' is complex, where a real number belongs", cell);
    return TP_OK;
}

/* `decimal` times 10^power, exactly, in scratch memory. */
static tp_status scale_decimal(tp_context *ctx, const char *decimal, int power,
                               const char **scaled) {
    const size_t mantissa = strcspn(decimal, "eE");
    const size_t size = mantissa + EXPONENT_ROOM + TP_DOUBLE_TEXT_SIZE;
    TP_NEW(ctx, char, text, size);
    *scaled = text;
    if (power == 0 || tp_decimal_significant_digits(decimal) == 0) {
        snprintf(text, size, "%s", decimal);
        return TP_OK;
    }
    const long exponent = decimal[mantissa] ? strtol(decimal + mantissa + 1, NULL, 10) : 0;
    snprintf(text, size, "%.*se%ld", (int)mantissa, decimal, exponent + power);
    /* Few digits survive a double, which gives the same number in its usual spelling. */
    double value;
    if (tp_decimal_significant_digits(text) <= DBL_DIG && tp_decimal_parse(text, &value) &&
        isnormal(value))
        tp_decimal_format(value, text);
    return TP_OK;
}

tp_status tp_set_written(tp_context *ctx, tp_acquisition *acquisition, tp_setting setting,
                         const char *text, int power) {
    TP_SCOPE(ctx);
    tp_number_reader reader = {0};
    const tp_status status = tp_read_real(ctx, &reader, text);
    if (status != TP_OK)
        return TP_FAIL(ctx, status, "%s: %s", tp_setting_key(setting), tp_context_error(ctx));
    TP_TRY(scale_decimal(ctx, reader.re, power, &text));
    return tp_acquisition_set_decimal(ctx, acquisition, setting, text);
}

double tp_round_to_digits(double value, int digits) {
    char text[2 * TP_DOUBLE_TEXT_SIZE];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    return strtod(text, NULL); /* in whatever locale wrote it */
}

tp_status tp_set_stored(tp_context *ctx, tp_acquisition *acquisition, tp_setting setting,
                        double value, bool single, int power) {
    if (!isfinite(value))
        return tp_acquisition_set(ctx, acquisition, setting, value);
    for (int digits = 1; single && digits <= FLT_DECIMAL_DIG; digits++) {
        const double rounded = tp_round_to_digits(value, digits);
        if (fabs(rounded) <= FLT_MAX && (float)rounded == (float)value) {
            value = rounded;
            break;
        }
    }
    char text[TP_DOUBLE_TEXT_SIZE];
    return tp_set_written(ctx, acquisition, setting, tp_decimal_format(value, text), power);
}

tp_status tp_set_width(tp_context *ctx, tp_acquisition *acquisition, double width,
                       double precision) {
    enum { SHORT_DIGITS = 5 };
    const double dwell = 1 / width, rounded = tp_round_to_digits(dwell, SHORT_DIGITS);
    const bool is_short = fabs(rounded - dwell) <= precision * dwell;
    return tp_set_stored(ctx, acquisition, TP_DWELL_S, is_short ? rounded : dwell, false, 0);
}

tp_status tp_setting_text(tp_context *ctx, const tp_acquisition *acquisition, tp_setting setting,
                          int power, const char **text) {
    char shortest[TP_DOUBLE_TEXT_SIZE];
    const char *decimal = tp_acquisition_decimal(acquisition, setting);
    if (!decimal)
        decimal = tp_decimal_format(tp_acquisition_get(acquisition, setting), shortest);
    return scale_decimal(ctx, decimal, power, text);
}
