#include "verify/study/node.h"

#include "core/decimal.h"
#include "io/words.h"

#include <math.h>
#include <string.h>

tp_node tp_node_member(const tp_node *object, const char *key) {
    tp_node member = {json_object_get(object->json, key)};
    snprintf(member.place, sizeof member.place, "%.80s%s%.40s", object->place,
             *object->place ? "." : "", key);
    return member;
}

size_t tp_node_length(const tp_node *list) {
    return json_is_array(list->json) ? json_array_size(list->json) : list->json != NULL;
}

tp_node tp_node_item(const tp_node *list, size_t index) {
    if (!json_is_array(list->json))
        return *list;
    tp_node item = {json_array_get(list->json, index)};
    snprintf(item.place, sizeof item.place, "%.100s[%zu]", list->place, index);
    return item;
}

tp_status tp_node_blame(tp_context *ctx, const tp_node *node, tp_status status) {
    if (status != TP_OK && *node->place)
        tp_set_error(ctx, "%s: %s", node->place, tp_context_error(ctx));
    return status;
}

int tp_word_index(const char *words, const char *word) {
    for (int index = 0; *words; index++) {
        const size_t length = strcspn(words, " ");
        if (length == strlen(word) && strncmp(words, word, length) == 0)
            return index;
        words += length + (words[length] == ' ');
    }
    return -1;
}

void tp_word_append(char *words, size_t size, const char *word) {
    const size_t used = strlen(words);
    snprintf(words + used, size - used, "%s%s", used ? " " : "", word);
}

tp_status tp_node_object(tp_context *ctx, const tp_node *node, const char *keys) {
    if (node->json && !json_is_object(node->json))
        return TP_NODE_FAIL(ctx, node, "expected an object {...}");
    const char *key;
    json_t *value;
    json_object_foreach(node->json, key, value) {
        const tp_node member = tp_node_member(node, key);
        if (keys && tp_word_index(keys, key) < 0)
            return TP_NODE_FAIL(ctx, &member, "there is no such key; choose from: %s", keys);
    }
    return TP_OK;
}

tp_status tp_node_count(tp_context *ctx, const tp_node *node, size_t least, size_t most,
                        size_t *count) {
    if (!node->json)
        return TP_OK;
    const double value = tp_json_value(node->json);
    if (!(value >= (double)least && value <= (double)most && value == floor(value)))
        return TP_NODE_FAIL(ctx, node, "expected a whole number from %zu to %zu", least, most);
    *count = (size_t)value;
    return TP_OK;
}

tp_status tp_node_real(tp_context *ctx, const tp_node *node, double least, double *value) {
    if (!node->json)
        return TP_OK;
    *value = tp_json_value(node->json);
    if (isnan(*value))
        return TP_NODE_FAIL(ctx, node, "expected a number");
    return *value < least ? TP_NODE_FAIL(ctx, node, "expected at least %g", least) : TP_OK;
}

tp_status tp_node_flag(tp_context *ctx, const tp_node *node, bool *flag) {
    if (node->json && !json_is_boolean(node->json))
        return TP_NODE_FAIL(ctx, node, "expected true or false");
    *flag = node->json ? json_is_true(node->json) : *flag;
    return TP_OK;
}

tp_status tp_node_choice(tp_context *ctx, const tp_node *node, const char *words, int *index) {
    if (!node->json)
        return TP_OK;
    if (!json_is_string(node->json))
        return TP_NODE_FAIL(ctx, node, "expected one of: %s", words);
    const char *word = json_string_value(node->json);
    *index = tp_word_index(words, word);
    return *index < 0 ? TP_NODE_FAIL(ctx, node, "expected one of: %s; not '%.40s'", words, word)
                      : TP_OK;
}

tp_status tp_node_text(tp_context *ctx, const tp_node *node, const char **text) {
    if (!node->json)
        return TP_OK;
    if (json_is_number(node->json)) {
        TP_NEW(ctx, char, number, TP_DOUBLE_TEXT_SIZE);
        *text = tp_decimal_format(json_number_value(node->json), number);
    } else if (json_is_boolean(node->json)) {
        *text = json_is_true(node->json) ? "true" : "false";
    } else if (json_is_string(node->json)) {
        *text = json_string_value(node->json);
    } else {
        return TP_NODE_FAIL(ctx, node, "expected a string or a number");
    }
    for (const char *c = *text; *c; c++)
        if ((unsigned char)*c < ' ')
            return TP_NODE_FAIL(ctx, node, "the text holds a control character");
    return TP_OK;
}

tp_status tp_node_path(tp_context *ctx, const tp_node *node, const char *plan_path,
                       const char **path) {
    const char *name = json_string_value(node->json);
    if (!name || !*name || strcmp(name, "-") == 0)
        return TP_NODE_FAIL(ctx, node, "expected the name of a file");
    const int folder = *name == '/' ? 0 : (int)(tp_base_name(plan_path) - plan_path);
    const size_t size = folder + strlen(name) + 1;
    TP_NEW(ctx, char, joined, size);
    snprintf(joined, size, "%.*s%s", folder, plan_path, name);
    *path = joined;
    return TP_OK;
}
