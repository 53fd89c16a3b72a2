/* Sizes beyond which a call returns TP_LIMIT before it starts to work. */
#ifndef TRUEPOLE_LIMITS_H
#define TRUEPOLE_LIMITS_H

#define TP_MAX_POINTS 16777216 /* samples of one signal */
#define TP_MAX_ORDER 8192      /* lines of a model, degree of a polynomial */
#define TP_MAX_DIGITS 10000    /* digits asked of the reference */

/* Entries of a dense matrix or basis that a method has to hold. */
#define TP_MAX_FAST_ENTRIES 300000000
#define TP_MAX_REF_ENTRIES 4500000

/* Files. Sizes are in bytes, and hold after decompression too. */
#define TP_MAX_SIGNALS 16777216         /* in one dataset */
#define TP_MAX_FILE_BYTES 68719476736   /* 64 GiB: a binary file, which is mapped and not loaded */
#define TP_MAX_LOADED_BYTES 8589934592  /* 8 GiB: compressed NIfTI, or a MAT-file's variable */
#define TP_MAX_TEXT_BYTES 1073741824    /* 1 GiB: text, a pipe, or any other compressed file */
#define TP_MAX_HEADER_BYTES 16777216    /* 16 MiB: a header, or a file of parameters */
#define TP_MAX_NUMBER_CHARACTERS 100000 /* of one number in text */
#define TP_MAX_JSON_DEPTH 64            /* of a NIfTI-MRS header */

/* A new dataset over 256 MiB keeps its samples in a temporary file, if there is room for one. */
#define TP_MAX_RESIDENT_BYTES 268435456

/* The fast branch warns when it estimates that fewer digits than this are right. */
#define TP_FEW_DIGITS 6

#endif
