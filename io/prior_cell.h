/* The cells of a prior-knowledge table: numbers, ties and bounds. */
#ifndef TP_IO_PRIOR_CELL_H
#define TP_IO_PRIOR_CELL_H

#include "core/prior.h"
#include "io/number.h"

typedef struct {
    const char *name; /* that may follow a number */
    unsigned factors;
} tp_prior_unit;

/* A kind of row. */
typedef struct {
    const char *names; /* for tp_name_in */
    size_t parameter;
    tp_prior_unit units[2]; /* a bare number is in the first */
} tp_prior_row;

typedef struct {
    tp_context *ctx;
    tp_prior *prior;
    tp_number_reader numbers;
    bool decimal_commas; /* are possible, since commas do not separate the cells */
    const tp_prior_row *row;
    bool mirrored; /* the row's values have the opposite sign to ours */
} tp_prior_reader;

/* Each takes a cell that is not empty, for the entry of that index. Bounds come last. */
TP_CHECKED tp_status tp_prior_read_initial(tp_prior_reader *reader, const char *cell, size_t index);
TP_CHECKED tp_status tp_prior_read_bounds(tp_prior_reader *reader, char *cell, size_t index);

#endif
