/* Canonical correlation analysis, and tissue maps from it (Laudadio 2005, chapters 5 and 6). */
#ifndef TRUEPOLE_CCA_H
#define TRUEPOLE_CCA_H

#include <truepole/array.h>
#include <truepole/options.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

/* How the fast branch finds the correlations. All three define the same numbers. */
typedef enum {
    TP_CCA_ANGLES,     /* principal angles */
    TP_CCA_COVARIANCE, /* the eigenproblem of Cxx^-1 Cxy Cyy^-1 Cyx */
    TP_CCA_GEP         /* the generalised eigenproblem of both sets at once */
} tp_cca_route;

typedef struct {
    size_t size;
    double rcond; /* singular values up to rcond times the largest count as zero; default 1e-10 */
    tp_cca_route route;
    bool weights;
} tp_cca_options;
TP_DEFINE_DEFAULTS(tp_cca)

/* x and y are real, with an observation a row. Gives "rank_x", "rank_y" and "correlations"; on
 * request "weights_x" and "weights_y", with a row for each correlation. */
TP_API TP_CHECKED tp_status tp_cca(tp_context *ctx, const tp_array *x, const tp_array *y,
                                   const tp_cca_options *options, tp_result **result);

/* What stands for a voxel, from its 3 x 3 neighbourhood within the slice. */
typedef enum {
    TP_SPATIAL_SYMMETRIC,       /* itself and the means of four opposite pairs */
    TP_SPATIAL_SYMMETRIC_CROSS, /* the same without the corners */
    TP_SPATIAL_FULL,            /* all nine */
    TP_SPATIAL_CROSS,           /* the same without the corners */
    TP_SPATIAL_SINGLE,          /* itself, against the first component alone */
    TP_SPATIAL_PLAIN            /* the same with its sign: ordinary correlation */
} tp_spatial_model;

/* What stands for a tissue. */
typedef enum {
    TP_SUBSPACE_TAYLOR, /* the mean of its models, and the differences of that along frequency */
    TP_SUBSPACE_PCA,    /* the mean and the principal components */
    TP_SUBSPACE_GIVEN   /* the models as they are */
} tp_subspace_model;

typedef enum {
    TP_BORDER_REPEAT, /* the outer rows and columns continue beyond the grid */
    TP_BORDER_OMIT    /* the voxel itself takes the place of a neighbour beyond it */
} tp_border_rule;

typedef enum { TP_MAGNITUDE_SPECTRUM, TP_REAL_SPECTRUM } tp_spectrum_part;

typedef struct {
    size_t size;
    size_t width;           /* required; voxels are numbered with x varying fastest */
    size_t height;          /* of a slice; default: there is one slice */
    const char *groups;     /* how many models each tissue has, as "200,200,35"; default one each */
    const char *mask;       /* for each voxel '1' to label it, or '0' */
    size_t subspace_size;   /* components of a tissue's subspace; default 2 */
    double rcond;           /* as in tp_cca_options */
    double min_correlation; /* a voxel whose best is lower gets no label */
    tp_spatial_model spatial;
    tp_subspace_model subspace;
    tp_border_rule border;
    bool masked_neighbours; /* voxels outside the mask still serve as neighbours */
    bool region_spectra;    /* also give "model_spectra" and "region_spectra", a tissue a row */

    /* From signals to spectra; tp_segment_spectra ignores these. */
    tp_spectrum_part spectrum;
    size_t zero_fill;                 /* length of the DFT; default that of the signals */
    const char *ppm_range, *hz_range; /* one of them, as "LO:HI"; default all bins */
} tp_segment_options;
TP_DEFINE_DEFAULTS(tp_segment)

/* Gives "correlations", with a row for each tissue and a column for each voxel; "labels", which
 * count the tissues from 1 and are 0 for none; "ranks"; and the table "tissues". */
TP_API TP_CHECKED tp_status tp_segment(tp_context *ctx, const tp_signal *const *voxels,
                                       size_t voxel_count, const tp_signal *const *models,
                                       size_t model_count, const tp_segment_options *options,
                                       tp_result **result);

/* The same from real spectra, one a row. */
TP_API TP_CHECKED tp_status tp_segment_spectra(tp_context *ctx, const tp_array *voxels,
                                               const tp_array *models,
                                               const tp_segment_options *options,
                                               tp_result **result);

TP_END_DECLS
#endif
