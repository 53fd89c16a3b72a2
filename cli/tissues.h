/* The tissues that a call names, and signals drawn from them. */
#ifndef TP_CLI_TISSUES_H
#define TP_CLI_TISSUES_H

#include "cli/command.h"

extern const cli_flag cli_tissue_flags[];

/* Each amplitude is multiplied by U(1 - amplitude, 1 + amplitude). All lines of one signal move by
 * U(-frequency_hz, frequency_hz), and their dampings are multiplied by U(1, damping). */
typedef struct {
    double amplitude, frequency_hz, damping;
} cli_variation;

typedef struct {
    const char *name;
    const char *path; /* NULL for a preset */
    tp_lines *lines;  /* NULL if the file holds examples */
    size_t points;    /* of a preset */
    cli_variation variation;
} cli_tissue;

typedef struct {
    size_t count;
    cli_tissue *list;
    const char **names;
} cli_tissues;

/* Those of --tissue and --tissue-examples, in their order, as scratch. There is at least one. */
TP_CHECKED tp_status cli_load_tissues(const cli_call *call, cli_tissues *tissues);

/* Voxels and models never share their random numbers, whatever the seeds. */
typedef struct {
    size_t seed, index;
    size_t model_of; /* the tissue, from 1; or 0 for a voxel */
} cli_draw;

/* The tissue's lines, varied, under that acquisition. NULL for the tissue gives no signal. */
TP_CHECKED tp_status cli_draw_lines(tp_context *ctx, const cli_tissue *tissue, cli_draw draw,
                                    const tp_acquisition *acquisition, tp_lines **lines);

#endif
