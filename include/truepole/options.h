/* Rules for every options struct.
 *
 * Start from tp_..._defaults(). It records the size of the struct as the caller compiled it, and
 * zero in any member means "the default", so later releases can add members at the end.
 *
 * The reference reads a real option as the shortest decimal that gives that double: 0.1 is 1/10. */
#ifndef TRUEPOLE_OPTIONS_H
#define TRUEPOLE_OPTIONS_H

#include <string.h>

typedef enum { TP_AUTO, TP_ON, TP_OFF } tp_switch;

/* Inline, because a struct that may grow cannot be returned across a library's boundary. */
#define TP_DEFINE_DEFAULTS(name)                                                                   \
    static inline name##_options name##_defaults(void) {                                           \
        name##_options options;                                                                    \
        memset(&options, 0, sizeof options);                                                       \
        options.size = sizeof options;                                                             \
        return options;                                                                            \
    }

#endif
