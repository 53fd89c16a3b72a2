#include "cli/verify.h"

#include "cli/estimate.h"
#include "cli/input.h"
#include "cli/report/reports.h"
#include "cli/steps.h"

static const cli_flag FLAGS[] = {
    {"vectors", "DIR", "a folder or file of vectors (default: those that came with truepole)"},
    {"method", "NAME",
     "with FILE, the method to run (default " CLI_DEFAULT_METHOD "); otherwise, only its cases"},
    {"all", NULL, "with FILE, also show spurious poles"},
    {"branch", "fast|ref", "the branch to hold against the vectors (default fast)"},
    {"digits", "D", "with FILE, the digits that the reference proves (default 20)"},
    {"max-bits", "BITS", "the precision at which the reference gives up"},
    {0},
};

static tp_status run(cli_call *call) {
    if (call->operand_count > 0 && cli_value(call, "vectors"))
        return TP_FAIL(call->ctx, TP_INVALID, "verify takes either FILE or --vectors, not both");
    const char *knowledge =
        cli_value(call, "prior") ? "prior" : cli_first_given(call, cli_basis_flags);
    if (call->operand_count == 0 && knowledge)
        return TP_FAIL(call->ctx, TP_INVALID, "--%s needs a FILE to fit", knowledge);
    return call->operand_count > 0 ? cli_verify_signals(call) : cli_verify_vectors(call);
}

const cli_command cli_command_verify = {
    .name = "verify",
    .place = 100,
    .operands = "[FILE...]",
    .summary = "check the fast branch against the vectors, or against the reference on a signal",
    .details = "Without FILE, runs the fast branch on the golden vectors and reports error over "
               "tolerance.\n"
               "With FILE, fits it in both branches and shows the digits in which each line "
               "agrees. That check\n"
               "passes if they find the same genuine lines to 6 digits, and the fast branch has "
               "not overrated\n"
               "itself by more than a digit. The exit status is 1 if a check fails.\n\n"
               "  truepole verify\n"
               "  truepole verify scan.nii.gz --method hsvd --order 25\n",
    .flags = {FLAGS, cli_prior_flag, cli_basis_flags, cli_format_flags, cli_report_flag,
              cli_acquisition_flags, cli_signal_flags, cli_choice_flags, cli_thread_flags},
    .methods = "fit",
    .run = run,
};
