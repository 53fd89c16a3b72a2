/* The parts of the command segment. */
#ifndef TP_CLI_SEGMENT_H
#define TP_CLI_SEGMENT_H

#include "cli/stage.h"
#include "cli/tissues.h"

typedef struct {
    const cli_call *call;
    cli_tissues tissues;
    tp_request *request;

    cli_stage *stage; /* NULL with --spectra */
    tp_dataset *grid; /* the shape, geometry and acquisition of what is segmented */
    size_t voxels;
    size_t first[TP_SPATIAL_AXES]; /* its corner in the file */
    size_t axes[TP_SPATIAL_AXES];  /* along a row, across the rows, and across the slices */
    double *truth;                 /* or NULL */
    tp_input input;
    tp_array *x, *y;

    tp_result *result;
} cli_segmentation;

/* Fills in the grid and the input, as scratch, and sets the request's options that follow from
 * them. */
TP_CHECKED tp_status cli_load_segmentation(cli_segmentation *s);

/* A row for each tissue. */
void cli_tissue_table(cli_table *table, const cli_segmentation *s);

/* Among the voxels of the mask: the part labelled as in the truth; and the correlation of a
 * tissue's true region with the one found, which is NaN if either is empty or everything. */
double cli_fraction_correct(const cli_segmentation *s);
double cli_region_correlation(const cli_segmentation *s, size_t tissue);

TP_CHECKED tp_status report_segmentation(const cli_segmentation *s);

#endif
