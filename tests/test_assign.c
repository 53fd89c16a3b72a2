#include "tests/support/suite.h"
#include "verify/assign.h"

#include <math.h>

/* The least cost of pairing the rows from `row` on, of which `spare` may stay single. */
static double cheapest(const double *cost, size_t rows, size_t columns, size_t row, unsigned used,
                       size_t spare) {
    if (row == rows)
        return 0;
    double best = spare ? cheapest(cost, rows, columns, row + 1, used, spare - 1) : INFINITY;
    for (size_t j = 0; j < columns; j++)
        if (!(used >> j & 1))
            best = fmin(best, cost[row * columns + j] +
                                  cheapest(cost, rows, columns, row + 1, used | 1U << j, spare));
    return best;
}

static void finds_the_cheapest_pairing(void) {
    unsigned long long seed = 1;
    for (size_t trial = 0; trial < 180; trial++) {
        const size_t rows = 1 + trial % 6, columns = 1 + trial / 6 % 6;
        double cost[36], total = 0;
        size_t match[6];
        unsigned used = 0;
        for (size_t i = 0; i < rows * columns; i++)
            cost[i] = floor(uniform(&seed, 0, 20));
        OK(fast, tp_assign(fast, cost, rows, columns, match));
        for (size_t i = 0; i < rows; i++) {
            if (match[i] == columns)
                continue;
            EXPECT(!(used >> match[i] & 1), "a column is taken twice");
            used |= 1U << match[i];
            total += cost[i * columns + match[i]];
        }
        NEAR(total, cheapest(cost, rows, columns, 0, 0, rows > columns ? rows - columns : 0), 0);
    }
}

TEST_MAIN(TEST(finds_the_cheapest_pairing))
