/* The named values of a vendor's header. Only values that were asked for are ever quoted in a
 * message, which keeps the patient's details out of them. */
#ifndef TP_IO_PARAMETERS_H
#define TP_IO_PARAMETERS_H

#include "io/dataset.h"

typedef struct {
    size_t count, capacity;
    struct {
        const char *key, *value;
    } * entries;
} tp_parameters;

/* Both strings must outlive `parameters`, which grows in scratch memory. Start from zeros. */
TP_CHECKED tp_status tp_parameters_add(tp_context *ctx, tp_parameters *parameters, const char *key,
                                       char *value);

/* Adds each line "key SEPARATOR value" of the text, which is cut up in place. */
TP_CHECKED tp_status tp_parameters_split(tp_context *ctx, char *text, char separator,
                                         tp_parameters *parameters);

/* The first value of the key, in any case, without quotes or <>. NULL if absent or empty. */
const char *tp_parameter_text(const tp_parameters *parameters, const char *key);

/* `otherwise` if it is absent or no number. */
double tp_parameter_real(tp_context *ctx, const tp_parameters *parameters, const char *key,
                         double otherwise);

/* A whole number from 1 up. It is required if `otherwise` is 0. */
TP_CHECKED tp_status tp_parameter_count(tp_context *ctx, const tp_parameters *parameters,
                                        const char *key, size_t otherwise, size_t *count);

/* Sets a setting to the value times 10^power, unless that is absent or 0. */
TP_CHECKED tp_status tp_parameter_setting(tp_context *ctx, const tp_parameters *parameters,
                                          const char *key, tp_dataset *dataset, tp_setting setting,
                                          int power);

/* Sets the dwell time from a spectral width in Hz, which is required. */
TP_CHECKED tp_status tp_parameter_width(tp_context *ctx, const tp_parameters *parameters,
                                        const char *key, tp_dataset *dataset);

/* Sets the nucleus, unless `name` is NULL or names none. */
void tp_take_nucleus(tp_context *ctx, tp_dataset *dataset, const char *name);

/* Takes begin_time_s, centre_ppm and nucleus, which our writers add to formats that lack them. */
TP_CHECKED tp_status tp_take_own_settings(tp_context *ctx, const tp_parameters *parameters,
                                          tp_dataset *dataset);

/* Sets the NIfTI-MRS key `name` to the value over `divisor`, if that is there and positive. */
TP_CHECKED tp_status tp_parameter_to_header(tp_context *ctx, const tp_parameters *parameters,
                                            const char *key, double divisor, tp_dataset *dataset,
                                            const char *name);

#endif
