#include "cli/files.h"

#include "io/words.h"

#include <dirent.h>
#include <jansson.h>
#include <libgen.h>
#include <stdint.h>
#include <sys/stat.h>
#include <unistd.h>

enum { IDENTITY_SIZE = NAME_MAX + 64 };

tp_status cli_output_name(tp_context *ctx, const char *pattern, const char *input,
                          char path[PATH_MAX]) {
    const char *mark = strstr(pattern, "{}"), *end = input + strlen(input), *name;
    while (end > input && end[-1] == '/')
        end--;
    for (name = end; name > input && name[-1] != '/';)
        name--;
    if (end - name > 3 && strncmp(end - 3, ".gz", 3) == 0)
        end -= 3;
    const char *dot = end;
    while (dot > name && *--dot != '.') {
    }
    const int length = mark ? snprintf(path, PATH_MAX, "%.*s%.*s%s", (int)(mark - pattern), pattern,
                                       (int)((dot > name ? dot : end) - name), name, mark + 2)
                            : snprintf(path, PATH_MAX, "%s", pattern);
    if (length >= PATH_MAX)
        return TP_FAIL(ctx, TP_INVALID, "the name of an output is too long: %.40s", pattern);
    return TP_OK;
}

static bool is_output(const cli_flag *flag) {
    static const char *const names[] = {"output", "report", "header", "junit", "export"};
    bool found = strncmp(flag->name, "write-", strlen("write-")) == 0;
    for (size_t i = 0; i < TP_LENGTH(names); i++)
        found |= strcmp(flag->name, names[i]) == 0;
    return found;
}

/* The part of a flag's value that names a file, as its placeholder tells; or NULL. */
static const char *input_of(const cli_flag *flag, const char *value) {
    static const char *const kinds[] = {"FILE", "DIR", "LINES", "TABLE", "MAP"};
    for (size_t i = 0; flag->placeholder && !is_output(flag) && i < TP_LENGTH(kinds); i++)
        if (strstr(flag->placeholder, kinds[i]))
            return strchr(flag->placeholder, '=') && strchr(value, '=') ? strchr(value, '=') + 1
                                                                        : value;
    return NULL;
}

static const char *identity(const struct stat *about, const char *name, char key[IDENTITY_SIZE]) {
    snprintf(key, IDENTITY_SIZE, "%ju %ju %.*s", (uintmax_t)about->st_dev, (uintmax_t)about->st_ino,
             NAME_MAX, name);
    return key;
}

static void add_file(json_t *files, const char *path) {
    struct stat about;
    char key[IDENTITY_SIZE];
    if ((strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &about) : stat(path, &about)) == 0)
        json_object_set_new_nocheck(files, identity(&about, "", key), json_true());
}

/* With what a reader takes besides: the .json beside NIfTI, and of a folder the files without an
 * ending, as Bruker's and Varian's are, or `all`. */
static void add_input(json_t *files, const char *path, bool all) {
    char other[PATH_MAX];
    const char *ending = strstr(tp_base_name(path), ".nii");
    add_file(files, path);
    if (ending) {
        snprintf(other, sizeof other, "%.*s.json", (int)(ending - path), path);
        add_file(files, other);
    }
    DIR *folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        snprintf(other, sizeof other, "%s/%s", path, entry->d_name);
        if (all || !strchr(entry->d_name, '.'))
            add_file(files, other);
    }
    if (folder)
        closedir(folder);
}

/* A file that is yet to be made is known by its folder and name. NULL where writing replaces
 * nothing, as with a device. */
static const char *output_identity(const char *path, char key[IDENTITY_SIZE]) {
    struct stat about;
    char folder[PATH_MAX];
    if (strcmp(path, "-") == 0)
        return NULL;
    if (stat(path, &about) == 0)
        return S_ISREG(about.st_mode) ? identity(&about, "", key) : NULL;
    snprintf(folder, sizeof folder, "%s", path);
    return stat(dirname(folder), &about) == 0 ? identity(&about, tp_base_name(path), key) : NULL;
}

/* `files` has true for an input, and false for an output. */
static tp_status add_output(tp_context *ctx, json_t *files, const char *flag, const char *path) {
    char key[IDENTITY_SIZE];
    if (!output_identity(path, key))
        return TP_OK;
    if (json_is_true(json_object_get(files, key)))
        return TP_FAIL(ctx, TP_INVALID, "--%s would overwrite the input %s: choose another name",
                       flag, path);
    if (json_object_get(files, key))
        return TP_FAIL(ctx, TP_INVALID, "two outputs would both be named %s", path);
    return json_object_set_new_nocheck(files, key, json_false()) == 0 ? TP_OK
                                                                      : TP_OUT_OF_MEMORY(ctx);
}

static tp_status add_outputs(const cli_call *call, json_t *files, const char *flag) {
    const char *pattern = cli_value(call, flag);
    char path[PATH_MAX];
    if (!strstr(pattern, "{}"))
        return add_output(call->ctx, files, flag, pattern);
    for (size_t i = 0; i < call->operand_count; i++) {
        TP_TRY(cli_output_name(call->ctx, pattern, call->operands[i], path));
        TP_TRY(add_output(call->ctx, files, flag, path));
    }
    return TP_OK;
}

tp_status cli_check_files(const cli_call *call) {
    const cli_command *command = call->command;
    json_auto_t *files = json_object();
    for (size_t i = 0; i < call->operand_count; i++)
        add_input(files, call->operands[i], false);
    for (const cli_setting *s = call->settings; s < call->settings + call->setting_count; s++) {
        const char *path =
            s->for_method ? NULL : input_of(cli_own_flag(command, s->name), s->value);
        if (path)
            add_input(files, path, strcmp(s->name, "basis") == 0);
    }
    for (size_t i = 0; i < CLI_FLAG_GROUPS && command->flags[i]; i++)
        for (const cli_flag *flag = command->flags[i]; flag->name; flag++)
            if (is_output(flag) && cli_value(call, flag->name))
                TP_TRY(add_outputs(call, files, flag->name));
    return TP_OK;
}
