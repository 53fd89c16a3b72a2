#include "cli/rows.h"

#include "cli/report/signals.h"
#include "io/json.h"

#include <stdlib.h>

tp_status cli_row_start(cli_row *row, const cli_call *call, const char *path, bool alone,
                        const cli_stage *stage, const size_t at[TP_AXES]) {
    *row = (cli_row){.task = {.call = call,
                              .path = path,
                              .alone = alone,
                              .json = json_object(),
                              .table = {json_array()},
                              .warnings = json_array()},
                     .source = json_pack("{so}", "file", tp_json_text(path))};
    row->task.text = open_memstream(&row->text, &row->length);
    if (stage) {
        json_auto_t *coordinates = cli_coordinates(stage, at);
        const size_t index = tp_shape_index(tp_dataset_shape(stage->dataset), at);
        json_object_set_new(row->source, "signal", json_integer((json_int_t)index));
        if (json_object_size(coordinates) > 0)
            json_object_set(row->source, "coordinates", coordinates);
    }
    const cli_task *task = &row->task;
    const bool made = row->source && task->text && task->json && task->table.rows && task->warnings;
    return made ? TP_OK : TP_OUT_OF_MEMORY(call->ctx);
}

static void write_json(const cli_row *row) {
    json_auto_t *json = json_copy(row->source);
    if (row->status == TP_OK) {
        json_object_update(json, row->task.json);
    } else {
        json_object_set_new(json, "error", tp_json_text(row->error));
        json_object_set_new(json, "status", json_string(tp_status_text(row->status)));
    }
    json_object_set(json, "warnings", row->task.warnings);
    tp_json_write(row->task.text, json, 0);
}

void cli_row_finish(cli_row *row, tp_status status) {
    cli_task *task = &row->task;
    row->status = status;
    if (status != TP_OK) {
        /* The row names its file, so the cause need not. */
        const char *error = tp_context_error(task->call->ctx);
        const size_t length = strlen(task->path);
        const bool named =
            strncmp(error, task->path, length) == 0 && strncmp(error + length, ": ", 2) == 0;
        snprintf(row->error, sizeof row->error, "%s", named ? error + length + 2 : error);
        json_array_clear(task->table.rows);
    }
    if (task->text && cli_value(task->call, "json"))
        write_json(row);
    if (task->text)
        fclose(task->text);
}

/* "grid.nii, signal 7 (x 3, y 1, z 0)" */
static void name_of(const cli_row *row, char name[TP_MESSAGE_SIZE]) {
    const json_t *signal = json_object_get(row->source, "signal");
    FILE *stream = fmemopen(name, TP_MESSAGE_SIZE - 1, "w");
    if (!stream)
        return;
    fprintf(stream, "%.600s", row->task.path);
    if (signal && !row->task.alone) {
        const char *separator = " (", *key;
        json_t *value;
        fprintf(stream, ", signal %.0f", json_number_value(signal));
        json_object_foreach(json_object_get(row->source, "coordinates"), key, value) {
            fprintf(stream, "%s%s %.0f", separator, key, json_number_value(value));
            separator = ", ";
        }
        fputs(*separator == ',' ? ")" : "", stream);
    }
    fclose(stream);
}

static void print_for_people(cli_rows *rows, const cli_row *row, const char *name) {
    if (!row->task.alone) {
        fputs(rows->printed++ ? "\n" : "", stdout);
        cli_print_text(stdout, name);
        putchar('\n');
    }
    if (row->status == TP_OK) {
        fwrite(row->text, 1, row->length, stdout);
        return;
    }
    fputs("failed: ", stdout);
    cli_print_text(stdout, row->error);
    putchar('\n');
}

static void add_to_sheet(cli_sheet *sheet, const cli_row *row) {
    json_auto_t *source = json_pack("{sOsO?}", "file", json_object_get(row->source, "file"),
                                    "signal", json_object_get(row->source, "signal"));
    json_object_update_missing(source, json_object_get(row->source, "coordinates"));
    cli_sheet_add(sheet, source, &row->task.table, row->error);
}

static void print_row(cli_rows *rows, const cli_row *row, const char *name) {
    const bool csv = cli_value(rows->call, "csv"), json = cli_value(rows->call, "json");
    if (rows->sheet.spool) {
        add_to_sheet(&rows->sheet, row);
    } else if (rows->silent && !csv && !json) {
        /* A run of one cause, such as a wrong flag gives, is told once; the count follows. */
        if (row->status != TP_OK && strcmp(row->error, rows->last_shown) != 0) {
            cli_message("%s: %s", name, row->error);
            memcpy(rows->last_shown, row->error, sizeof row->error);
        }
        if (row->status == TP_OK)
            *rows->last_shown = '\0';
    } else {
        cli_clear_progress_for_output();
        if (csv)
            cli_table_print_csv(stdout, &row->task.table, true);
        else if (json)
            fwrite(row->text, 1, row->length, stdout);
        else
            print_for_people(rows, row, name);
    }
}

static void count_row(cli_rows *rows, const cli_row *row, const char *name) {
    const bool is_signal = json_object_get(row->source, "signal");
    rows->signals += is_signal;
    if (row->status == TP_OK)
        return;
    if (rows->status == TP_OK || (!is_signal && rows->failed_files == 0)) {
        const char *path = row->task.path;
        const bool named =
            !is_signal && strstr(row->error, strcmp(path, "-") ? path : "standard input");
        rows->status = row->status;
        snprintf(rows->error, sizeof rows->error, "%.400s%s%.600s", named ? "" : name,
                 named ? "" : ": ", row->error);
    }
    rows->failed_signals += is_signal;
    rows->failed_files += !is_signal;
}

void cli_rows_print(cli_rows *rows, cli_row *row) {
    cli_task *task = &row->task;
    char name[TP_MESSAGE_SIZE] = "";
    name_of(row, name);
    count_row(rows, row, name);
    report_add_signal(rows->report, task, name, row->error);
    /* The failure of a lone signal is that of the command. */
    if (row->text && (row->status == TP_OK || !task->alone))
        print_row(rows, row, name);
    for (size_t i = 0; i < json_array_size(task->warnings); i++)
        cli_message("%s%swarning: %s", task->alone ? "" : name, task->alone ? "" : ": ",
                    json_string_value(json_array_get(task->warnings, i)));
    for (size_t i = 0; i < CLI_OUTPUTS; i++)
        tp_signal_free(task->outputs[i]);
    cli_table_free(&task->table);
    json_decref(task->json);
    json_decref(task->report);
    json_decref(task->warnings);
    json_decref(row->source);
    free(row->text);
}

tp_status cli_rows_end(cli_rows *rows) {
    tp_context *ctx = rows->call->ctx;
    const size_t files = rows->call->operand_count;
    cli_clear_progress();
    if (rows->sheet.spool)
        TP_TRY(cli_sheet_print(ctx, &rows->sheet, stdout));
    if (rows->status == TP_OK)
        return TP_OK;
    if (files == 1 && (rows->signals <= 1 || rows->failed_files > 0))
        return TP_FAIL(ctx, rows->status, "%s", rows->error);
    if (rows->failed_files > 0)
        return TP_FAIL(ctx, rows->status,
                       "%zu of %zu files and %zu of %zu signals failed; first %s",
                       rows->failed_files, files, rows->failed_signals, rows->signals, rows->error);
    /* Beside good signals, a bad one is a missing answer and not a fault of the command line. */
    return TP_FAIL(ctx, rows->failed_signals < rows->signals ? TP_UNDECIDED : rows->status,
                   "%zu of %zu signals failed; first %s", rows->failed_signals, rows->signals,
                   rows->error);
}
