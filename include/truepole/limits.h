/* Sizes beyond which a call returns TP_LIMIT before it starts to work. */
#ifndef TRUEPOLE_LIMITS_H
#define TRUEPOLE_LIMITS_H

#define TP_MAX_POINTS 16777216 /* samples of one signal */
#define TP_MAX_ORDER 8192      /* lines of a model, degree of a polynomial */
#define TP_MAX_DIGITS 10000    /* digits asked of the reference */

/* Entries of a dense matrix or basis that a method has to hold. */
#define TP_MAX_FAST_ENTRIES 300000000
#define TP_MAX_REF_ENTRIES 4500000

/* The fast branch warns when it estimates that fewer digits than this are right. */
#define TP_FEW_DIGITS 6

#endif
