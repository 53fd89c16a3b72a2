/* Lists in the text of an option. */
#ifndef TP_CORE_LIST_H
#define TP_CORE_LIST_H

#include "core/context.h"

/* Cuts the spaces and tabs from both ends, in place. */
char *tp_list_trim(char *text);

/* The items of a list between any of the separators, without outer spaces, as scratch. */
typedef struct {
    size_t count;
    char **items;
} tp_list;
TP_CHECKED tp_status tp_list_split(tp_context *ctx, const char *text, const char *separators,
                                   tp_list *list);

#endif
