#include "verify/study/examples.h"

#include "core/context.h"

#include <string.h>

static const tp_example EXAMPLES[] = {
#include "study_plans.inc"
};

const tp_example *tp_example_at(size_t index) {
    return index < TP_LENGTH(EXAMPLES) ? &EXAMPLES[index] : NULL;
}

const tp_example *tp_example_find(const char *name) {
    for (size_t i = 0; i < TP_LENGTH(EXAMPLES); i++)
        if (strcmp(EXAMPLES[i].name, name) == 0)
            return &EXAMPLES[i];
    return NULL;
}
