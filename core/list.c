#include "core/list.h"

#include <string.h>

char *tp_list_trim(char *text) {
    text += strspn(text, " \t");
    for (size_t length = strlen(text); length > 0 && strchr(" \t", text[length - 1]);)
        text[--length] = '\0';
    return text;
}

tp_status tp_list_split(tp_context *ctx, const char *text, const char *separators, tp_list *list) {
    const size_t length = text ? strlen(text) : 0;
    TP_NEW(ctx, char, copy, length + 1);
    TP_SCRATCH(ctx, list->items, length / 2 + 1);
    if (text)
        memcpy(copy, text, length + 1);
    list->count = 0;
    char *rest;
    for (char *item = strtok_r(copy, separators, &rest); item;
         item = strtok_r(NULL, separators, &rest))
        if (*tp_list_trim(item))
            list->items[list->count++] = tp_list_trim(item);
    return TP_OK;
}
