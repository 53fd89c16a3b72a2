/* Where files are. */
#include "cli/command.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* From the command's own place, so that an installation can be moved. */
bool cli_beside_command(const char *relative, char path[CLI_PATH_SIZE]) {
    const ssize_t length = readlink("/proc/self/exe", path, CLI_PATH_SIZE / 2);
    path[length > 0 ? length : 0] = '\0';
    char *slash = strrchr(path, '/');
    if (!slash)
        return false;
    snprintf(slash + 1, CLI_PATH_SIZE / 2 - 1, "%s", relative);
    return access(path, R_OK) == 0;
}

bool cli_same_file(const char *path, const char *other) {
    struct stat a, b;
    return other && (strcmp(path, other) == 0 || (stat(path, &a) == 0 && stat(other, &b) == 0 &&
                                                  a.st_dev == b.st_dev && a.st_ino == b.st_ino));
}
