/* A value of a plan together with its place, so that every complaint can name it. */
#ifndef TP_VERIFY_STUDY_NODE_H
#define TP_VERIFY_STUDY_NODE_H

#include "io/json.h"

enum { TP_PLACE_SIZE = 128 };

typedef struct {
    json_t *json;              /* NULL if the plan leaves it out */
    char place[TP_PLACE_SIZE]; /* such as experiments[1].methods[0].options */
} tp_node;

tp_node tp_node_member(const tp_node *object, const char *key);

/* A value that is not an array counts as a list of one. */
size_t tp_node_length(const tp_node *list);
tp_node tp_node_item(const tp_node *list, size_t index);

/* Puts the place before the message of a failure. Returns `status`. */
TP_CHECKED tp_status tp_node_blame(tp_context *ctx, const tp_node *node, tp_status status);
#define TP_NODE_FAIL(ctx, node, ...)                                                               \
    (tp_set_error((ctx), __VA_ARGS__), (void)!tp_node_blame((ctx), (node), TP_INVALID), TP_INVALID)

/* The place of `word` among the space-separated `words`, or -1. */
int tp_word_index(const char *words, const char *word);
void tp_word_append(char *words, size_t size, const char *word);

/* An object with no keys but these, which are separated by spaces; NULL allows any. */
TP_CHECKED tp_status tp_node_object(tp_context *ctx, const tp_node *node, const char *keys);

/* Each of these leaves its result alone if the node is absent. */
TP_CHECKED tp_status tp_node_count(tp_context *ctx, const tp_node *node, size_t least, size_t most,
                                   size_t *count);
TP_CHECKED tp_status tp_node_real(tp_context *ctx, const tp_node *node, double least,
                                  double *value);
TP_CHECKED tp_status tp_node_flag(tp_context *ctx, const tp_node *node, bool *flag);
TP_CHECKED tp_status tp_node_choice(tp_context *ctx, const tp_node *node, const char *words,
                                    int *index);

/* A string without control characters, or the text of a number or truth value, as scratch. */
TP_CHECKED tp_status tp_node_text(tp_context *ctx, const tp_node *node, const char **text);

/* A file's name, taken from the folder of `plan_path` unless it is absolute. */
TP_CHECKED tp_status tp_node_path(tp_context *ctx, const tp_node *node, const char *plan_path,
                                  const char **path);

#endif
