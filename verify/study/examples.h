/* The built-in plans: the files of verify/study/plans/, as the build found them. */
#ifndef TP_VERIFY_STUDY_EXAMPLES_H
#define TP_VERIFY_STUDY_EXAMPLES_H

#include <stddef.h>

typedef struct {
    const char *name, *text;
} tp_example;

const tp_example *tp_example_at(size_t index);       /* NULL past the last */
const tp_example *tp_example_find(const char *name); /* NULL if there is none */

#endif
