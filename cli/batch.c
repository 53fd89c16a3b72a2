/* Threads take signals in order and work on them freely. Whichever finishes the oldest prints it
 * and those done after it. Only a window of signals is under way, which bounds the memory. */
#include "cli/batch.h"

#include "cli/report/signals.h"
#include "cli/rows.h"
#include "cli/steps.h"

#include <omp.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

enum { WINDOW_PER_THREAD = 8 };

typedef struct {
    size_t operand;
    cli_stage *stage;
    size_t signals, taken;
    cli_output outputs[CLI_OUTPUTS];
    tp_status status; /* a failure of the file as a whole */
    char error[TP_MESSAGE_SIZE];
} input_file;

/* A file that could not be opened takes one slot, with no row. */
typedef struct {
    input_file *file;
    size_t index, number; /* in the file, and in the call */
    cli_row row;
    bool done;
} slot;

typedef struct {
    cli_call *call;
    const cli_job *job;
    bool alone;
    pthread_mutex_t lock; /* over all that follows */
    pthread_cond_t moved;
    size_t next_operand;
    input_file *file; /* the one that still has signals to take, or NULL */
    slot *slots;
    size_t window, taken, printed;
    cli_rows rows;
    tp_status fatal;
} batch;

static tp_status prepare_file(const cli_call *call, const cli_job *job, input_file *file) {
    const char *path = call->operands[file->operand];
    TP_TRY(cli_stage_open(call, path, &file->stage));
    if (!job->steps)
        TP_TRY(cli_step_choose(call, &file->stage));
    for (cli_step *const *step = job->steps; step && *step; step++)
        TP_TRY((*step)(call, &file->stage));
    for (size_t i = 0; i < CLI_OUTPUTS; i++)
        if (job->outputs[i].pattern)
            TP_TRY(cli_output_open(call, &job->outputs[i], path, file->stage, &file->outputs[i]));
    file->signals = cli_stage_signals(file->stage);
    return TP_OK;
}

static void note_failure(input_file *file, const tp_context *ctx, tp_status status) {
    if (status == TP_OK || file->status != TP_OK)
        return;
    file->status = status;
    snprintf(file->error, sizeof file->error, "%s", tp_context_error(ctx));
}

static void open_next_file(batch *b, const cli_call *call) {
    if (!(b->file = calloc(1, sizeof *b->file))) {
        b->fatal = TP_NO_MEMORY;
        return;
    }
    b->file->operand = b->next_operand++;
    note_failure(b->file, call->ctx, prepare_file(call, b->job, b->file));
}

static void close_file(input_file *file) {
    if (!file)
        return;
    for (size_t i = 0; i < CLI_OUTPUTS; i++)
        cli_output_close(&file->outputs[i]);
    cli_stage_free(file->stage);
    free(file);
}

/* The next slot, or NULL if no work is left. */
static slot *take(batch *b, const cli_call *call) {
    while (b->taken - b->printed == b->window)
        pthread_cond_wait(&b->moved, &b->lock);
    if (!b->file && b->fatal == TP_OK && b->next_operand < call->operand_count && !ferror(stdout))
        open_next_file(b, call);
    if (!b->file)
        return NULL;
    slot *s = &b->slots[b->taken % b->window];
    s->number = b->taken++;
    s->file = b->file;
    s->index = b->file->taken++;
    if (b->file->taken >= b->file->signals)
        b->file = NULL;
    return s;
}

static void work_on(const batch *b, const cli_call *call, slot *s) {
    TP_SCOPE(call->ctx);
    const cli_stage *stage = s->file->stage;
    size_t at[TP_AXES];
    tp_signal *signal = NULL;
    cli_stage_locate(stage, s->index, at);
    tp_status status =
        cli_row_start(&s->row, call, call->operands[s->file->operand], b->alone, stage, at);
    s->row.task.report = report_start_signal(call, s->number);
    if (status == TP_OK)
        status = cli_stage_signal(&s->row.task, stage, at, &signal);
    if (status == TP_OK)
        status = b->job->work(&s->row.task, signal, b->job->user);
    tp_signal_free(signal);
    cli_row_finish(&s->row, status);
}

static void suggest_averaging(const cli_call *call, const cli_stage *stage, const char *path) {
    const size_t axis = tp_shape_find(tp_dataset_shape(stage->dataset), "dyn");
    if (axis < TP_AXES && stage->count[axis] > 1 && !stage->from && !cli_for_programs(call))
        cli_message("%s: its %zu transients were taken one by one; --average dyn takes their mean",
                    path, stage->count[axis]);
}

static void finish_file(batch *b, const cli_call *call, input_file *file) {
    const char *path = call->operands[file->operand];
    for (size_t i = 0; i < CLI_OUTPUTS && file->status == TP_OK; i++)
        if (file->outputs[i].stored > 0)
            note_failure(file, call->ctx, cli_output_write(call, &file->outputs[i]));
    if (file->status != TP_OK) {
        cli_row row;
        if (cli_row_start(&row, call, path, call->operand_count == 1, NULL, NULL) != TP_OK)
            b->fatal = TP_NO_MEMORY;
        cli_row_finish(&row, TP_FAIL(call->ctx, file->status, "%s", file->error));
        cli_rows_print(&b->rows, &row);
    } else if (!b->job->silent) {
        suggest_averaging(call, file->stage, path);
    }
    close_file(file);
}

static void print_signal(batch *b, const cli_call *call, slot *s) {
    input_file *file = s->file;
    const cli_task *task = &s->row.task;
    if (s->index == 0)
        cli_print_notes(file->stage->dataset, task->path);
    for (size_t i = 0; i < CLI_OUTPUTS; i++)
        if (s->row.status == TP_OK && task->outputs[i] && file->outputs[i].dataset)
            note_failure(file, call->ctx,
                         cli_output_put(call->ctx, &file->outputs[i], s->index, task->outputs[i]));
    b->call->check_failed |= task->check_failed;
    cli_rows_print(&b->rows, &s->row);
    if (b->alone)
        return;
    char stage[96];
    snprintf(stage, sizeof stage, "file %zu of %zu, signal %zu of %zu", file->operand + 1,
             call->operand_count, s->index + 1, file->signals);
    const double part = (double)(s->index + 1) / (double)file->signals;
    cli_show_progress(call->operand_count > 1 ? stage : strstr(stage, "signal"),
                      ((double)file->operand + part) / (double)call->operand_count);
}

static void print_finished(batch *b, const cli_call *call) {
    for (slot *s; (s = &b->slots[b->printed % b->window])->done; b->printed++) {
        if (s->file->signals > 0)
            print_signal(b, call, s);
        if (s->index + 1 >= s->file->signals)
            finish_file(b, call, s->file);
        s->done = false;
    }
    pthread_cond_broadcast(&b->moved);
}

static void work(batch *b, const cli_call *call) {
    pthread_mutex_lock(&b->lock);
    for (slot *s; (s = take(b, call));) {
        pthread_mutex_unlock(&b->lock);
        if (s->file->signals > 0)
            work_on(b, call, s);
        pthread_mutex_lock(&b->lock);
        s->done = true;
        print_finished(b, call);
    }
    pthread_mutex_unlock(&b->lock);
}

static void free_context(void *call) { tp_context_free(((cli_call *)call)->ctx); }

static tp_status work_on_all(batch *b) {
    tp_context *ctx = b->call->ctx;
    const size_t most = b->call->operand_count == 1 ? TP_MAX(b->file->signals, 1) : SIZE_MAX;
    const size_t threads = TP_MIN((size_t)omp_get_max_threads(), most);
    b->window = WINDOW_PER_THREAD * threads;
    TP_SCRATCH(ctx, b->slots, b->window);
    b->alone = most == 1;
    if (b->alone) { /* with the call's own context, which shows the method's progress */
        work(b, b->call);
        return TP_OK;
    }
    if (cli_value(b->call, "csv"))
        TP_TRY(cli_sheet_open(ctx, &b->rows.sheet));
    cli_call *calls = tp_scratch_objects(ctx, threads, sizeof *calls, free_context);
    if (!calls)
        return TP_NO_MEMORY;
    for (size_t i = 0; i < threads; i++) {
        calls[i] = *b->call;
        TP_TRY(cli_context(b->call, tp_context_digits(ctx), &calls[i].ctx));
        tp_context_set_progress(calls[i].ctx, NULL, NULL);
    }
#pragma omp parallel num_threads(threads)
    work(b, &calls[omp_get_thread_num()]);
    return TP_OK;
}

static tp_status check_standard_output(const cli_call *call, const cli_job *job) {
    const bool prints = !job->silent || cli_for_programs(call);
    for (size_t i = 0; i < CLI_OUTPUTS; i++)
        if (prints && job->outputs[i].pattern && strcmp(job->outputs[i].pattern, "-") == 0)
            return TP_FAIL(call->ctx, TP_INVALID,
                           "standard output gets the table, so the signal needs a file's name%s",
                           cli_own_flag(call->command, "output") ? ": give it with -o FILE" : "");
    return TP_OK;
}

tp_status cli_run_job(cli_call *call, const cli_job *job) {
    TP_SCOPE(call->ctx);
    TP_TRY(cli_expect_operands(call, 1, SIZE_MAX));
    TP_TRY(cli_check_outputs(call, job->outputs));
    TP_TRY(check_standard_output(call, job));
    TP_TRY(report_check(call));
    json_auto_t *report = cli_value(call, "report") ? json_array() : NULL;
    batch b = {.call = call,
               .job = job,
               .lock = PTHREAD_MUTEX_INITIALIZER,
               .moved = PTHREAD_COND_INITIALIZER,
               .rows = {.call = call, .silent = job->silent, .report = report}};
    open_next_file(&b, call);
    tp_status status = b.file ? work_on_all(&b) : TP_OK;
    if (status == TP_OK)
        status = cli_rows_end(&b.rows);
    close_file(b.file);
    cli_sheet_close(&b.rows.sheet);
    return b.fatal == TP_OK ? report_signals(call, report, status) : TP_OUT_OF_MEMORY(call->ctx);
}
