/* Samples that follow each other in a text format, gathered before their number is known. */
#ifndef TP_IO_SAMPLE_LIST_H
#define TP_IO_SAMPLE_LIST_H

#include "io/dataset.h"

typedef struct {
    size_t count, capacity; /* of numbers: two a sample */
    struct {
        const char *text;
        size_t line;
    } * numbers;
    size_t blocks, first_block; /* runs of numbers, and the length of the first */
    size_t block_start;
} tp_sample_list;

/* `text` must outlive the list, which grows in scratch memory. Start from zeros. */
TP_CHECKED tp_status tp_sample_list_add(tp_context *ctx, tp_sample_list *list, const char *text,
                                        size_t line);

/* Ends a run of numbers, if one is open. All runs must be as long as the first. */
TP_CHECKED tp_status tp_sample_list_end_block(tp_context *ctx, tp_sample_list *list);

/* For a text with no final line end: refuses a last number that is cut short of the usual layout.
 */
TP_CHECKED tp_status tp_sample_list_check_end(tp_context *ctx, const tp_sample_list *list);

/* Makes them a series of signals with their decimals, conjugated if the dataset says so. `points`
 * is what the header states, or 0. */
TP_CHECKED tp_status tp_sample_list_store(tp_context *ctx, tp_sample_list *list, size_t points,
                                          tp_dataset *dataset);

#endif
