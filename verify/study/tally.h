/* Running moments of pairs (x, y), and estimates from them with 95% confidence intervals. */
#ifndef TP_VERIFY_STUDY_TALLY_H
#define TP_VERIFY_STUDY_TALLY_H

#define TP_NORMAL_95 1.959963984540054

/* Start from zeros. Checkpoints hold these six doubles. */
typedef struct {
    double n, x, y;    /* the count and the means */
    double xx, xy, yy; /* sums of products of deviations */
} tp_tally;

typedef struct {
    double value, low, high; /* NaN where there are too few trials */
} tp_estimate;

/* A NaN for x is left out. */
void tp_tally_add(tp_tally *tally, double x, double y);

/* Of x, with Student's interval. */
tp_estimate tp_tally_mean(const tp_tally *tally);

/* The sum of x over the sum of y, with Wilson's interval. The things counted in one trial are not
 * independent, so it is that of the sample size which their scatter between trials implies. */
tp_estimate tp_tally_share(const tp_tally *tally);

/* These take y = x^2, so that their intervals use the fourth moment and assume no law. */
tp_estimate tp_tally_mean_square(const tp_tally *tally);
tp_estimate tp_tally_variance(const tp_tally *tally);

#endif
