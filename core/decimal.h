/* Decimal text to and from double, the same in every locale. */
#ifndef TP_CORE_DECIMAL_H
#define TP_CORE_DECIMAL_H

#include <stdbool.h>
#include <stddef.h>

enum { TP_DOUBLE_TEXT_SIZE = 32 };

/* Takes [sign] digits [. digits] [e [sign] digits] and nothing else. False if the text is not
 * that, overflows a double, or has an exponent of more than five digits. */
bool tp_decimal_parse(const char *text, double *value);

/* The shortest text that reads back as the finite `value`. Returns `text`. */
const char *tp_decimal_format(double value, char text[TP_DOUBLE_TEXT_SIZE]);

/* Digits from the first nonzero one to the last one written. */
size_t tp_decimal_significant_digits(const char *text);

#endif
