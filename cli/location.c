/* The files that came with the command. */
#include "cli/command.h"

#include <stdio.h>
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
