#include "io/words.h"

#include <string.h>

enum { NAME_SIZE = 48 };

bool tp_starts_with(const char *text, const char *start) {
    for (; *start; text++, start++)
        if (tp_lower(*text) != tp_lower(*start))
            return false;
    return true;
}

bool tp_same_word(const char *a, const char *b) { return tp_starts_with(a, b) && !a[strlen(b)]; }

bool tp_ends_with(const char *text, const char *end) {
    const size_t length = strlen(text), tail = strlen(end);
    return length >= tail && tp_starts_with(text + length - tail, end);
}

bool tp_name_in(const char *name, const char *names) {
    char plain[NAME_SIZE];
    size_t length = 0;
    for (; *name && length < NAME_SIZE; name++) {
        if (tp_is_letter(*name) || tp_is_digit(*name))
            plain[length++] = tp_lower(*name);
        else if (tp_starts_with(name, "\u00b5") || tp_starts_with(name, "\u03bc"))
            plain[length++] = 'u';
    }
    while (*names) {
        const size_t span = strcspn(names, " ");
        if (span == length && memcmp(names, plain, length) == 0)
            return true;
        names += span + (names[span] == ' ');
    }
    return false;
}

char *tp_trim(char *text) {
    while (tp_is_blank(*text))
        text++;
    size_t length = strlen(text);
    while (length > 0 && tp_is_blank(text[length - 1]))
        text[--length] = '\0';
    return text;
}

char *tp_next_line(char **rest) {
    char *line = *rest;
    if (!*line)
        return NULL;
    char *end = line + strcspn(line, "\r\n");
    /* CR CR LF is what a CR LF becomes when Windows translates it once more. */
    *rest = end + (tp_starts_with(end, "\r\r\n") ? 3 : tp_starts_with(end, "\r\n") ? 2 : *end != 0);
    *end = '\0';
    return line;
}

char *tp_whole_lines(char *text) {
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] != '\n' && text[length - 1] != '\r')
        length--;
    text[length] = '\0';
    return text;
}

bool tp_ends_in_space(const char *text) {
    return *text && strchr(" \t\r\n", text[strlen(text) - 1]);
}

const char *tp_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}
