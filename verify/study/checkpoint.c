#include "verify/study/checkpoint.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static const char HEADING[] = "truepole study checkpoint ";
enum { MOST_VALUES = 1 << 22 };

/* In the machine's byte order; under the other, the checksum fails. */
typedef struct {
    uint64_t number;
    uint32_t count, checksum;
} frame;

static uint32_t checksum_of(frame head, const double *values) {
    head.checksum = 0;
    const uLong sum = crc32(0, (const Bytef *)&head, sizeof head);
    return head.count ? crc32(sum, (const Bytef *)values, head.count * sizeof *values) : sum;
}

void tp_checkpoint_write_heading(FILE *stream) {
    fprintf(stream, "%s%d\n", HEADING, TP_CHECKPOINT_FORMAT);
}

tp_status tp_checkpoint_read_heading(tp_context *ctx, FILE *stream) {
    char line[64];
    if (!fgets(line, sizeof line, stream) || strncmp(line, HEADING, strlen(HEADING)) != 0)
        return TP_FAIL(ctx, TP_INVALID, "it is not the checkpoint of a study");
    const long format = strtol(line + strlen(HEADING), NULL, 10);
    if (format < 1 || format > TP_CHECKPOINT_FORMAT)
        return TP_FAIL(ctx, TP_INVALID, "it has format %ld, and truepole %s reads up to format %d",
                       format, tp_version(), TP_CHECKPOINT_FORMAT);
    return TP_OK;
}

size_t tp_block_write(FILE *stream, tp_block block) {
    frame head = {block.number, (uint32_t)block.count};
    head.checksum = checksum_of(head, block.values);
    fwrite(&head, sizeof head, 1, stream);
    if (block.count > 0)
        fwrite(block.values, sizeof *block.values, block.count, stream);
    return sizeof head + block.count * sizeof *block.values;
}

bool tp_block_read(tp_context *ctx, FILE *stream, tp_block *block) {
    frame head;
    if (fread(&head, sizeof head, 1, stream) != 1 || head.count > MOST_VALUES)
        return false;
    double *values = tp_scratch(ctx, head.count, sizeof *values);
    *block = (tp_block){head.number, head.count, values};
    return values && fread(values, sizeof *values, head.count, stream) == head.count &&
           checksum_of(head, values) == head.checksum;
}
