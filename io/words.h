/* ASCII text, the same in every locale. */
#ifndef TP_IO_WORDS_H
#define TP_IO_WORDS_H

#include <stdbool.h>
#include <stddef.h>

static inline bool tp_is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool tp_is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
static inline char tp_lower(char c) { return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c); }
static inline bool tp_is_letter(char c) { return tp_lower(c) >= 'a' && tp_lower(c) <= 'z'; }

/* These ignore case. */
bool tp_same_word(const char *a, const char *b);
bool tp_starts_with(const char *text, const char *start);
bool tp_ends_with(const char *text, const char *end);

/* Whether `name` is one of the space-separated `names`. Only its letters and digits count, in
 * either case, so that "Frequency (Hz)" and "frequency_hz" are both "frequencyhz". A micro sign
 * counts as u. */
bool tp_name_in(const char *name, const char *names);

/* Cuts blanks from both ends, in place. */
char *tp_trim(char *text);

/* Cuts the next line off `*rest`, in place, at LF, CR or CR LF. NULL at the end of the text. */
char *tp_next_line(char **rest);

/* Cuts off a last line that has no end, since its value may be truncated. Returns `text`. */
char *tp_whole_lines(char *text);

bool tp_ends_in_space(const char *text);

/* What follows the last slash. */
const char *tp_base_name(const char *path);

#endif
