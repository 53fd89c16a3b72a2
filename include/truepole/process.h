/* Steps that turn one signal into another.
 *
 * A step that returns a result puts the new signal under "samples", for tp_result_signal. The
 * reference gives samples twice the digits of its context, and at least 20. */
#ifndef TRUEPOLE_PROCESS_H
#define TRUEPOLE_PROCESS_H

#include <truepole/options.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

/* Bands are written "LO:HI", with semicolons between them, and include their ends. */
typedef struct {
    size_t size;
    const char *remove_ppm;
    const char *remove_hz;
    size_t order; /* default 25, or half the rows if that is fewer */
    size_t rows;  /* default: half the points before any trailing zeros */
} tp_remove_options;
TP_DEFINE_DEFAULTS(tp_remove)

/* Subtracts the HSVD lines that lie in the bands. Also gives their number, "removed_lines". */
TP_API TP_CHECKED tp_status tp_remove(tp_context *ctx, const tp_signal *signal,
                                      const tp_remove_options *options, tp_result **result);

typedef struct {
    size_t size;
    double shift_hz;   /* added to the frequency of each line */
    double shift_ppm;  /* added to its chemical shift */
    double lorentz_hz; /* added to its width at half height; may be negative */
    double gauss_hz;   /* width at half height of a Gaussian */
} tp_modulate_options;
TP_DEFINE_DEFAULTS(tp_modulate)

/* Shifts and apodises. Lines keep their amplitude and phase at the time origin. */
TP_API TP_CHECKED tp_status tp_modulate(tp_context *ctx, const tp_signal *signal,
                                        const tp_modulate_options *options, tp_result **result);

typedef struct {
    size_t size;
    double reference_ppm;
    double window_ppm; /* default 0.2 */
} tp_reference_options;
TP_DEFINE_DEFAULTS(tp_reference)

/* Moves the tallest peak within the window to reference_ppm. Also gives "shift_hz". */
TP_API TP_CHECKED tp_status tp_reference(tp_context *ctx, const tp_signal *signal,
                                         const tp_reference_options *options, tp_result **result);

typedef struct {
    size_t size;
    double phase0_deg;
    double phase1_deg; /* over the whole spectral width */
    double pivot_hz;   /* where the first order adds nothing */
} tp_phase_options;
TP_DEFINE_DEFAULTS(tp_phase)

/* Adds phase0 + phase1 (f - pivot) dt to the phase of the discrete Fourier transform. */
TP_API TP_CHECKED tp_status tp_phase(tp_context *ctx, const tp_signal *signal,
                                     const tp_phase_options *options, tp_result **result);

/* `points` samples from number `first` on, unchanged, and zeros past the end. The begin time
 * advances with `first`, so that lines keep their amplitude and phase. */
TP_API TP_CHECKED tp_status tp_resize(tp_context *ctx, const tp_signal *signal, size_t first,
                                      size_t points, tp_signal **resized);

/* The signals must be sampled alike. The answer has the acquisition of the first. */
TP_API TP_CHECKED tp_status tp_average(tp_context *ctx, const tp_signal *const *signals,
                                       size_t count, tp_signal **mean);
TP_API TP_CHECKED tp_status tp_subtract(tp_context *ctx, const tp_signal *signal,
                                        const tp_signal *other, tp_signal **difference);

TP_END_DECLS
#endif
