#ifndef TP_CORE_METHODS_RESIZE_H
#define TP_CORE_METHODS_RESIZE_H

#include <stddef.h>

/* Samples are only copied. The kernel gives "begin_time_s", the time of sample `first`. */
typedef struct {
    size_t size;
    size_t first;
} tp_resize_options;

#endif
