/* The nosologic image, a map of correlations for each tissue, and the spectra of the regions. */
#include "cli/print.h"
#include "cli/report/page.h"
#include "cli/segment.h"

#include <math.h>

enum { MOST_SLICES = 16, MAP_PIXELS = 360 };

static size_t extent(const cli_segmentation *s, size_t direction) {
    return tp_dataset_shape(s->grid)->sizes[s->axes[direction]];
}

static void draw_map(FILE *page, const cli_segmentation *s, const char *title, size_t slice,
                     const double *volume, plot_axis value, const char *caption) {
    static const char *const names[] = {"x (voxel)", "y (voxel)", "z (voxel)"};
    const size_t columns = extent(s, 0), rows = extent(s, 1);
    const double x = (double)s->first[s->axes[0]], y = (double)s->first[s->axes[1]];
    const double side = (double)TP_MAX(columns, rows); /* on both axes, so that cells are square */
    const double left = x - 0.5 - (side - (double)columns) / 2;
    const double bottom = y - 0.5 - (side - (double)rows) / 2;
    PLOT_FIGURE(figure, title);
    figure.square = true;
    plot_panel *panel = plot_add_panel(
        &figure, MAP_PIXELS, (plot_axis){names[s->axes[0]], left, left + side, .whole = true},
        (plot_axis){names[s->axes[1]], bottom, bottom + side, .whole = true});
    plot_set_map(panel, (plot_map){rows, columns, volume + slice * rows * columns, x,
                                   x + (double)columns - 1, y, y + (double)rows - 1, value});
    plot_write(page, &figure, "%s", caption);
}

static tp_status draw_labels(FILE *page, const cli_segmentation *s, const char *title, size_t slice,
                             const double *labels, const char *caption) {
    TP_SCOPE(s->call->ctx);
    TP_NEW(s->call->ctx, double, from_zero, s->voxels);
    for (size_t v = 0; v < s->voxels; v++)
        from_zero[v] = labels[v] > 0 ? labels[v] - 1 : NAN;
    draw_map(page, s, title, slice, from_zero,
             (plot_axis){"Tissue", .names = s->tissues.names, .name_count = s->tissues.count},
             caption);
    return TP_OK;
}

static tp_status draw_slice(FILE *page, const cli_segmentation *s, size_t slice) {
    const tp_field *rho = tp_result_field(s->result, "correlations");
    double least = 0;
    for (size_t i = 0; i < rho->count; i++)
        least = rho->values[i] < 0 ? -1 : least;
    if (extent(s, 2) > 1)
        markup_element(page, "h2", "Slice z = %zu", s->first[2] + slice);
    TP_TRY(draw_labels(page, s, "Nosologic image", slice,
                       tp_result_field(s->result, "labels")->values,
                       "The tissue with the largest correlation; blank where there is none. The "
                       "axes are the file's indices, and not anatomical directions."));
    if (s->truth)
        TP_TRY(draw_labels(page, s, "True tissues", slice, s->truth, "As given by --true-labels."));
    for (size_t t = 0; t < s->tissues.count; t++)
        draw_map(page, s, s->tissues.names[t], slice, rho->values + t * s->voxels,
                 (plot_axis){"Correlation", least, 1},
                 "Each voxel's correlation with this tissue.");
    return TP_OK;
}

static plot_axis frequency_axis(const cli_segmentation *s, size_t bins, double *x) {
    const tp_acquisition *acquisition = tp_dataset_acquisition(s->grid);
    const double mhz = tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ);
    const double step = 1 / (tp_result_value(s->result, "options.zero_fill", 0) *
                             tp_acquisition_get(acquisition, TP_DWELL_S));
    for (size_t n = 0; n < bins; n++) {
        const double hz = (tp_result_value(s->result, "first_bin", 0) + (double)n) * step;
        x[n] = isnan(step)  ? (double)n
               : isnan(mhz) ? hz
                            : tp_acquisition_get(acquisition, TP_CENTRE_PPM) - hz / mhz;
    }
    if (isnan(step) || isnan(mhz))
        return (plot_axis){isnan(step) ? "Bin" : "Frequency (Hz)"};
    return (plot_axis){"Chemical shift (ppm)", .reversed = true};
}

/* The straight-line function of the model that is closest to the region's spectrum, if any. */
static void fit_model(size_t bins, const double *model, const double *region, double *fitted) {
    double model_mean = 0, region_mean = 0, largest = 0, product = 0, square = 0;
    for (size_t n = 0; n < bins; n++) {
        model_mean += model[n] / (double)bins;
        region_mean += region[n] / (double)bins;
        largest = fmax(largest, fabs(model[n]));
    }
    for (size_t n = 0; n < bins; n++) {
        fitted[n] = (model[n] - model_mean) / largest;
        product += fitted[n] * region[n];
        square += fitted[n] * fitted[n];
    }
    for (size_t n = 0; n < bins; n++)
        fitted[n] = isnan(region_mean) ? model[n] : region_mean + product / square * fitted[n];
}

static tp_status draw_spectra(FILE *page, const cli_segmentation *s) {
    const tp_field *models = tp_result_field(s->result, "model_spectra");
    const size_t bins = models->columns;
    TP_NEW(s->call->ctx, double, x, bins);
    TP_NEW(s->call->ctx, double, fitted, bins);
    const plot_axis axis = frequency_axis(s, bins, x);
    markup_element(page, "h2", "Spectra");
    for (size_t t = 0; t < s->tissues.count; t++) {
        const double *region = tp_result_field(s->result, "region_spectra")->values + t * bins;
        const size_t count = (size_t)tp_result_value(s->result, "tissues.voxels", t);
        fit_model(bins, models->values + t * bins, region, fitted);
        PLOT_FIGURE(figure, s->tissues.names[t]);
        plot_panel *panel = plot_add_panel(&figure, 180, axis, (plot_axis){"Spectrum"});
        plot_curve(panel, (plot_style){"mean of its voxels", PLOT_BLACK, PLOT_SOLID}, bins, x,
                   region);
        plot_curve(panel, (plot_style){"model", PLOT_VERMILION, PLOT_DASHED}, bins, x, fitted);
        plot_write(page, &figure, "The mean of %zu voxel%s, with the model scaled to it.", count,
                   report_plural(count));
    }
    return TP_OK;
}

static tp_status write_body(FILE *page, const cli_call *call, const void *subject) {
    (void)call;
    const cli_segmentation *s = subject;
    const size_t slices = extent(s, 2), shown = TP_MIN(slices, MOST_SLICES);
    CLI_TABLE(table);
    cli_tissue_table(&table, s);
    fputs("<p>", page);
    cli_print_heading(page, s->result);
    fputs("</p>\n", page);
    for (size_t i = 0; tp_result_warning(s->result, i); i++)
        markup_element(page, report_verdict(false), "Warning: %s", tp_result_warning(s->result, i));
    report_table(page, &table, NULL);
    if (s->truth)
        markup_element(page, "p", "%.1f %% of the voxels have their true label.",
                       100 * cli_fraction_correct(s));
    if (shown < slices)
        markup_element(page, "p", "%zu of the %zu slices are drawn; --select z=A:B chooses others.",
                       shown, slices);
    for (size_t i = 0; i < shown; i++)
        TP_TRY(draw_slice(page, s, (2 * i + 1) * slices / (2 * shown)));
    return draw_spectra(page, s);
}

tp_status report_segmentation(const cli_segmentation *s) {
    return report_write(s->call, write_body, s);
}
