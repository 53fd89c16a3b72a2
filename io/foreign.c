/* Scanner formats that are recognised only to say how to convert them. */
#include "io/formats.h"
#include "io/words.h"

static bool is_dicom(const tp_dataset *dataset) {
    return tp_bytes_match(&dataset->bytes, 128, "DICM") || tp_ends_with(dataset->path, ".dcm") ||
           tp_ends_with(dataset->path, ".ima");
}

/* VB software starts with a header named Config; later software, with a table of measurements. */
static bool is_twix(const tp_dataset *dataset) {
    enum { MOST_MEASUREMENTS = 64, FIRST_MEASUREMENT_AT = 10240 };
    const tp_bytes *bytes = &dataset->bytes;
    if (bytes->size < 24 || tp_looks_like_text(bytes))
        return false;
    const double count = tp_load(bytes->data + 4, TP_UINT32, false);
    return tp_bytes_match(bytes, 8, "Config") || tp_ends_with(dataset->path, ".dat") ||
           (tp_load(bytes->data, TP_UINT32, false) == 0 && count >= 1 &&
            count <= MOST_MEASUREMENTS &&
            tp_load(bytes->data + 16, TP_UINT64, false) == FIRST_MEASUREMENT_AT);
}

static bool is_p_file(const tp_dataset *dataset) {
    enum { LOGO_WITHIN = 256 };
    return !tp_looks_like_text(&dataset->bytes) &&
           (tp_ends_with(dataset->path, ".7") ||
            tp_bytes_find(&dataset->bytes, LOGO_WITHIN, "GE_MED_NMR") < LOGO_WITHIN);
}

static bool is_foreign(const tp_dataset *dataset) {
    return is_dicom(dataset) || is_twix(dataset) || is_p_file(dataset);
}

static tp_status advise(tp_context *ctx, tp_dataset *dataset) {
    if (is_dicom(dataset))
        return TP_FAIL(ctx, TP_INVALID,
                       "DICOM is not read directly; convert it to NIfTI-MRS with `spec2nii dicom "
                       "FILE` (Siemens) or `spec2nii philips_dcm FILE`");
    if (is_p_file(dataset))
        return TP_FAIL(ctx, TP_INVALID,
                       "a GE P-file is not read directly; convert it to NIfTI-MRS with "
                       "`spec2nii ge FILE`");
    return TP_FAIL(ctx, TP_INVALID,
                   "this looks like Siemens twix, which is not read directly; convert it to "
                   "NIfTI-MRS with `spec2nii twix -e image FILE`");
}

const tp_reader tp_foreign_reader = {"foreign", is_foreign, advise};
