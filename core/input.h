/* The inside of the three kinds of input. */
#ifndef TP_CORE_INPUT_H
#define TP_CORE_INPUT_H

#include "core/acquisition.h"

#include <truepole/array.h>
#include <truepole/lines.h>
#include <truepole/signal.h>

struct tp_signal {
    size_t points;
    tp_numbers samples; /* re, im, re, ... */
    tp_acquisition *acquisition;
};

struct tp_lines {
    size_t count;
    tp_numbers parameters; /* TP_PARAMETERS a line, by tp_parameter */
    tp_acquisition *acquisition;
};

struct tp_array {
    size_t rows, columns;
    bool is_complex;
    tp_numbers entries;
};

#endif
