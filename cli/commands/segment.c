#include "cli/segment.h"

#include "cli/print.h"
#include "cli/report/page.h"
#include "cli/steps.h"
#include "io/json.h"
#include "io/map.h"

#include <math.h>

static const cli_flag FLAGS[] = {
    {"output", "FILE", "write the labels as a NIfTI image; 0 is no tissue"},
    {"write-correlations", "FILE", "write a NIfTI volume of correlations for each tissue"},
    {"mask", "MAP", "label only the voxels where this image or table is not 0"},
    {"true-labels", "MAP", "score the labels against these"},
    {"spectra", "NXxNY[xNZ]", "FILE and the examples are tables, with a real spectrum a row"},
    {"tissue-examples", "NAME=FILE", "a tissue whose models are the signals of a file"},
    {0},
};

/* What has no meaning for --spectra. */
static const cli_flag DRAW_FLAGS[] = {
    {"models", "M", "signals drawn from each table of lines (default 256)"},
    {"seed", "SEED", "of that drawing (default 0)"},
    {0},
};

/* Options of the method. Its others follow from the files. */
static const cli_flag METHOD_FLAGS[] = {
    {"spatial", "MODEL",
     "symmetric (default), symmetric-cross, full, cross, single, or plain for ordinary "
     "correlation"},
    {"subspace", "MODEL", "taylor (default), pca, or given for the models as they are"},
    {"subspace-size", "K", "components of that subspace (default 2)"},
    {"spectrum", "magnitude|real", "part of the DFT (default magnitude)"},
    {"zero-fill", "N", "length of the DFT"},
    {"ppm-range", "LO:HI", "use only the bins at these shifts"},
    {"hz-range", "LO:HI", "or at these frequencies"},
    {"border", "repeat|omit", "neighbours beyond the grid (default: repeat the outer voxels)"},
    {"masked-neighbours", NULL, "voxels outside the mask still serve as neighbours"},
    {"min-correlation", "RHO", "a voxel whose best is lower gets no label"},
    {"rcond", "R", "singular values up to R times the largest count as zero (default 1e-10)"},
    {0},
};

static tp_status refuse_for_spectra(const cli_call *call, const char *flag) {
    return TP_FAIL(call->ctx, TP_INVALID, "--%s does not apply to --spectra", flag);
}

static tp_status make_request(cli_segmentation *s) {
    static const cli_flag *const for_signals[] = {DRAW_FLAGS, cli_acquisition_flags,
                                                  cli_signal_flags, cli_choice_flags};
    const cli_call *call = s->call;
    const bool spectra = cli_value(call, "spectra");
    for (size_t i = 0; spectra && i < TP_LENGTH(for_signals); i++)
        if (cli_first_given(call, for_signals[i]))
            return refuse_for_spectra(call, cli_first_given(call, for_signals[i]));
    TP_TRY(tp_request_new(call->ctx, spectra ? "segment-spectra" : "segment", &s->request));
    for (const cli_flag *flag = METHOD_FLAGS; flag->name; flag++) {
        char option[CLI_NAME_SIZE];
        cli_option_name(flag->name, option);
        if (!cli_value(call, flag->name))
            continue;
        if (!tp_method_option(tp_request_method(s->request), option))
            return refuse_for_spectra(call, flag->name);
        TP_TRY(tp_request_set(call->ctx, s->request, option, cli_value(call, flag->name)));
    }
    return tp_request_set(call->ctx, s->request, "region_spectra",
                          cli_value(call, "report") ? "true" : "false");
}

static const char *const MAP_FLAGS[] = {"output", "write-correlations"};

static tp_status check_outputs(const cli_segmentation *s) {
    for (size_t i = 0; i < TP_LENGTH(MAP_FLAGS); i++)
        if (cli_value(s->call, MAP_FLAGS[i]))
            TP_TRY(tp_map_check_write(s->call->ctx, cli_value(s->call, MAP_FLAGS[i])));
    return report_check(s->call);
}

static tp_status write_maps(const cli_segmentation *s) {
    for (size_t i = 0; i < TP_LENGTH(MAP_FLAGS); i++) {
        const tp_map map = {i == 0,
                            tp_result_field(s->result, i ? "correlations" : "labels")->values,
                            s->tissues.names, s->tissues.count};
        if (cli_value(s->call, MAP_FLAGS[i]))
            TP_TRY(tp_map_write(s->call->ctx, s->grid, &map, cli_value(s->call, MAP_FLAGS[i])));
    }
    return TP_OK;
}

static void print_json(const cli_segmentation *s) {
    const size_t *sizes = tp_dataset_shape(s->grid)->sizes;
    json_auto_t *json =
        json_pack("{so s[III]}", "file", tp_json_text(s->call->operands[0]), "shape",
                  (json_int_t)sizes[0], (json_int_t)sizes[1], (json_int_t)sizes[2]);
    json_object_update_new(json, tp_result_json(s->result));
    for (size_t t = 0; t < s->tissues.count; t++) {
        json_t *tissue = json_array_get(json_object_get(json, "tissues"), t);
        json_object_set_new(tissue, "name", tp_json_text(s->tissues.names[t]));
        if (s->truth)
            json_object_set_new(tissue, "truth_correlation",
                                tp_json_number(cli_region_correlation(s, t)));
    }
    if (s->truth)
        json_object_set_new(json, "fraction_correct", tp_json_number(cli_fraction_correct(s)));
    tp_json_write(stdout, json, 0);
}

static void add_voxel(cli_table *table, const cli_segmentation *s, size_t voxel) {
    const size_t label = (size_t)tp_result_value(s->result, "labels", voxel);
    size_t at[TP_AXES];
    char number[TP_DOUBLE_TEXT_SIZE];
    tp_shape_coordinates(tp_dataset_shape(s->grid), voxel, at);
    cli_table_row(table);
    for (size_t axis = 0; axis < TP_SPATIAL_AXES; axis++)
        cli_table_cell(table, "%zu", s->first[axis] + at[axis]);
    cli_table_cell(table, "%zu", label);
    cli_table_cell(table, "%s", label ? s->tissues.names[label - 1] : "");
    for (size_t i = voxel; i < s->tissues.count * s->voxels; i += s->voxels) {
        const char *exact = tp_result_exact(s->result, "correlations", i);
        const double rho = tp_result_value(s->result, "correlations", i);
        cli_table_cell(table, "%s",
                       exact        ? exact
                       : isnan(rho) ? ""
                                    : tp_decimal_format(rho, number));
    }
}

static void print_csv(const cli_segmentation *s) {
    CLI_TABLE(table);
    cli_table_header(&table, "x,y,z,label,tissue");
    for (size_t t = 0; t < s->tissues.count; t++)
        cli_table_cell(&table, "correlation_%s", s->tissues.names[t]);
    for (size_t v = 0; v < s->voxels; v++)
        add_voxel(&table, s, v);
    cli_table_print_csv(stdout, &table, true);
}

static void print_for_people(const cli_segmentation *s) {
    const size_t *sizes = tp_dataset_shape(s->grid)->sizes;
    double labelled = 0;
    for (size_t t = 0; t < s->tissues.count; t++)
        labelled += tp_result_value(s->result, "tissues.voxels", t);
    CLI_TABLE(table);
    cli_tissue_table(&table, s);
    cli_print_heading(stdout, s->result);
    printf("%.0f of %zu x %zu x %zu voxels labelled, from %.0f bins; spatial model %s, subspace "
           "%s\n\n",
           labelled, sizes[0], sizes[1], sizes[2], tp_result_value(s->result, "bins", 0),
           tp_result_text(s->result, "options.spatial", 0),
           tp_result_text(s->result, "options.subspace", 0));
    cli_table_print(stdout, &table);
    if (s->truth)
        printf("\n%.1f %% of the voxels have their true label\n", 100 * cli_fraction_correct(s));
}

static tp_status segment(cli_segmentation *s) {
    const cli_call *call = s->call;
    TP_TRY(cli_expect_operands(call, 1, 1));
    TP_TRY(make_request(s));
    TP_TRY(cli_load_tissues(call, &s->tissues));
    TP_TRY(check_outputs(s));
    TP_TRY(cli_load_segmentation(s));
    TP_TRY(tp_run(call->ctx, s->request, &s->input, &s->result));
    cli_clear_progress();
    (cli_value(call, "json")  ? print_json
     : cli_value(call, "csv") ? print_csv
                              : print_for_people)(s);
    cli_print_warnings(s->result);
    TP_TRY(write_maps(s));
    return report_segmentation(s);
}

static tp_status run(cli_call *call) {
    TP_SCOPE(call->ctx);
    cli_segmentation s = {call};
    const tp_status status = segment(&s);
    tp_result_free(s.result);
    tp_array_free(s.x);
    tp_array_free(s.y);
    tp_dataset_free(s.grid);
    cli_stage_free(s.stage);
    tp_request_free(s.request);
    return status;
}

const cli_command cli_command_segment = {
    .name = "segment",
    .place = 67,
    .operands = "FILE",
    .summary = "tissue maps of a grid, by canonical correlation",
    .details =
        "Correlates each voxel and its neighbours with the model spectra of each tissue, and "
        "labels it\n"
        "with the best. Remove water and lipids first, with truepole process.\n\n"
        "  truepole synth --grid 16x12 --tissue prostate --sigma 2e6 -o grid.nii.gz\n"
        "  truepole segment grid.nii.gz --tissue prostate -o labels.nii.gz --report grid.html\n"
        "  truepole segment scan.nii --tissue grey=grey.csv --tissue-examples lesion=picked.nii "
        "\\\n"
        "      --ppm-range 0.5:4 --mask brain.nii.gz --write-correlations rho.nii.gz\n",
    .flags = {FLAGS, cli_tissue_flags, DRAW_FLAGS, METHOD_FLAGS, cli_report_flag, cli_branch_flags,
              cli_format_flags, cli_acquisition_flags, cli_signal_flags, cli_choice_flags,
              cli_thread_flags},
    .run = run,
};
