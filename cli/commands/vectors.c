#include "cli/command.h"
#include "verify/standard.h"

#include <errno.h>
#include <sys/stat.h>

static const cli_flag FLAGS[] = {
    {"output", "DIR", "the folder to write to (required)"},
    {"method", "NAME", "only the file that holds this method's cases"},
    {0},
};

static tp_status run(cli_call *call) {
    const char *folder = cli_value(call, "output");
    size_t count;
    TP_TRY(cli_expect_operands(call, 0, 0));
    if (!folder)
        return TP_FAIL(call->ctx, TP_INVALID,
                       "vectors needs a folder to write to: give it with -o DIR");
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return TP_FAIL(call->ctx, TP_IO, "%s: %s", folder, strerror(errno));
    TP_TRY(tp_write_standard_vectors(call->ctx, folder, cli_value(call, "method"), &count));
    cli_message("wrote %zu cases to %s", count, folder);
    return TP_OK;
}

const cli_command cli_command_vectors = {
    .name = "vectors",
    .place = 110,
    .operands = "",
    .summary = "write the golden vectors",
    .details = "Computes the standard cases on the reference branch, measures their tolerances, "
               "and writes a JSON\n"
               "file for each family of methods. The bytes are the same on every machine.\n\n"
               "  truepole vectors -o vectors\n",
    .flags = {FLAGS, cli_thread_flags},
    .run = run,
};
