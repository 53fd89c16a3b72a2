/* A signal from a table of lines. */
#ifndef TRUEPOLE_SYNTH_H
#define TRUEPOLE_SYNTH_H

#include <truepole/lines.h>
#include <truepole/options.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

typedef struct {
    size_t size;
    size_t points; /* required */
    double sigma;  /* of the real and of the imaginary part of the noise, each */
    size_t seed;
    size_t stream; /* independent noise under one seed, such as the number of a trial */
} tp_synth_options;
TP_DEFINE_DEFAULTS(tp_synth)

/* The reference gives each sample twice the digits of its context, because close lines use up
 * digits of the samples that no precision afterwards restores. */
TP_API TP_CHECKED tp_status tp_synth(tp_context *ctx, const tp_lines *lines,
                                     const tp_synth_options *options, tp_signal **signal);

/* The pair of standard normal deviates that sample `index` gets: the same bits on any machine. */
TP_API void tp_noise_pair(size_t seed, size_t stream, size_t index, double pair[2]);

TP_END_DECLS
#endif
