#include "core/decimal.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* Switches this thread alone to the C locale, and returns what leave_c_locale needs. */
static locale_t enter_c_locale(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

static void leave_c_locale(locale_t previous) {
    if (previous)
        freelocale(uselocale(previous));
}

static bool is_decimal(const char *text) {
    text += *text == '+' || *text == '-';
    size_t digits = strspn(text, DIGITS);
    text += digits;
    if (*text == '.') {
        const size_t fraction = strspn(++text, DIGITS);
        digits += fraction;
        text += fraction;
    }
    if (digits == 0)
        return false;
    if (*text != 'e' && *text != 'E')
        return *text == '\0';
    text += 1 + (text[1] == '+' || text[1] == '-');
    const size_t exponent = strspn(text, DIGITS);
    return exponent >= 1 && exponent <= 5 && text[exponent] == '\0';
}

bool tp_decimal_parse(const char *text, double *value) {
    if (!is_decimal(text))
        return false;
    locale_t previous = enter_c_locale();
    char *end;
    *value = strtod(text, &end);
    leave_c_locale(previous);
    return *end == '\0' && isfinite(*value);
}

const char *tp_decimal_format(double value, char text[TP_DOUBLE_TEXT_SIZE]) {
    locale_t previous = enter_c_locale();
    /* %g drops trailing zeros, so 15 digits cover every shorter form of a normal number. */
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, TP_DOUBLE_TEXT_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    leave_c_locale(previous);
    return text;
}

size_t tp_decimal_significant_digits(const char *text) {
    size_t count = 0;
    for (text += strspn(text, "+-0."); *text && *text != 'e' && *text != 'E'; text++)
        count += *text != '.';
    return count;
}
