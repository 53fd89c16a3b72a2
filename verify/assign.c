/* The Hungarian method, by shortest augmenting paths on a square that is padded with zeros. */
#include "verify/assign.h"

#include <math.h>

typedef struct {
    const double *cost;
    size_t rows, columns, size;
    double *row_price, *column_price, *slack;
    size_t *owner, *came_from; /* by column; `size` stands for none, and is the path's start */
    bool *reached;
} market;

static double reduced_cost(const market *m, size_t row, size_t column) {
    const double cost =
        row < m->rows && column < m->columns ? m->cost[row * m->columns + column] : 0;
    return cost - m->row_price[row] - m->column_price[column];
}

/* Extends the tree of paths from `column` and returns the nearest column outside it. */
static size_t reach_next(const market *m, size_t column) {
    size_t next = m->size;
    m->reached[column] = true;
    for (size_t j = 0; j < m->size; j++) {
        if (m->reached[j])
            continue;
        const double cost = reduced_cost(m, m->owner[column], j);
        if (cost < m->slack[j]) {
            m->slack[j] = cost;
            m->came_from[j] = column;
        }
        if (next == m->size || m->slack[j] < m->slack[next])
            next = j;
    }
    const double step = m->slack[next];
    for (size_t j = 0; j <= m->size; j++) {
        if (m->reached[j]) {
            m->row_price[m->owner[j]] += step;
            m->column_price[j] -= step;
        } else {
            m->slack[j] -= step;
        }
    }
    return next;
}

tp_status tp_assign(tp_context *ctx, const double *cost, size_t rows, size_t columns,
                    size_t *match) {
    TP_SCOPE(ctx);
    const size_t n = TP_MAX(rows, columns);
    market m = {.cost = cost, .rows = rows, .columns = columns, .size = n};
    TP_SCRATCH(ctx, m.row_price, n + 1);
    TP_SCRATCH(ctx, m.column_price, n + 1);
    TP_SCRATCH(ctx, m.slack, n + 1);
    TP_SCRATCH(ctx, m.owner, n + 1);
    TP_SCRATCH(ctx, m.came_from, n + 1);
    TP_SCRATCH(ctx, m.reached, n + 1);
    for (size_t j = 0; j < n; j++)
        m.owner[j] = n;
    for (size_t row = 0; row < n; row++) {
        for (size_t j = 0; j <= n; j++) {
            m.slack[j] = INFINITY;
            m.reached[j] = false;
        }
        size_t column = n;
        for (m.owner[n] = row; m.owner[column] != n;)
            column = reach_next(&m, column);
        for (; column != n; column = m.came_from[column])
            m.owner[column] = m.owner[m.came_from[column]];
    }
    for (size_t j = 0; j < n; j++)
        if (m.owner[j] < rows)
            match[m.owner[j]] = TP_MIN(j, columns);
    return TP_OK;
}
