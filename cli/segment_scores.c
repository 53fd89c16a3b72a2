#include "cli/print.h"
#include "cli/segment.h"

#include <math.h>

static bool in_mask(const cli_segmentation *s, size_t voxel) {
    return !isnan(tp_result_value(s->result, "ranks", voxel));
}

double cli_fraction_correct(const cli_segmentation *s) {
    const double *labels = tp_result_field(s->result, "labels")->values;
    double count = 0, correct = 0;
    for (size_t v = 0; v < s->voxels; v++) {
        count += in_mask(s, v);
        correct += in_mask(s, v) && labels[v] == s->truth[v];
    }
    return correct / count;
}

double cli_region_correlation(const cli_segmentation *s, size_t tissue) {
    const double *labels = tp_result_field(s->result, "labels")->values, name = (double)tissue + 1;
    double count = 0, found = 0, actual = 0, both = 0;
    for (size_t v = 0; v < s->voxels; v++) {
        if (!in_mask(s, v))
            continue;
        count++;
        found += labels[v] == name;
        actual += s->truth[v] == name;
        both += labels[v] == name && s->truth[v] == name;
    }
    const double spread = found * (count - found) * actual * (count - actual);
    return spread > 0 ? (count * both - found * actual) / sqrt(spread) : NAN;
}

void cli_tissue_table(cli_table *table, const cli_segmentation *s) {
    cli_table_header(table, s->truth ? "label,tissue,voxels,mean with model,region with truth"
                                     : "label,tissue,voxels,mean with model");
    for (size_t t = 0; t < s->tissues.count; t++) {
        cli_table_row(table);
        cli_table_cell(table, "%zu", t + 1);
        cli_table_cell(table, "%s", s->tissues.names[t]);
        cli_table_entry(table, s->result, "tissues.voxels", t, 15);
        cli_table_entry(table, s->result, "tissues.correlation", t, 4);
        if (s->truth)
            cli_table_number(table, cli_region_correlation(s, t), 3);
    }
}
