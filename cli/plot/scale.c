/* Ranges and ticks. */
#include "cli/plot/draw.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#define MINUS "\u2212"

/* Differences of values within these cannot overflow, and their steps cannot underflow. */
static const double LARGEST = DBL_MAX / 8, SMALLEST = 1e-305;

bool plot_can_show(const plot_axis *axis, double value) {
    return fabs(value) <= LARGEST && (!axis->log || value > 0);
}

static double forward(const plot_axis *axis, double value) {
    return axis->log ? log10(value) : value;
}

void plot_settle(plot_axis *axis, double least, double most, double margin) {
    if (axis->names) {
        axis->low = -0.5;
        axis->high = TP_MAX(axis->name_count, 1) - 0.5;
    }
    if (axis->low < axis->high && plot_can_show(axis, axis->low) && plot_can_show(axis, axis->high))
        return;
    double low = least <= most ? forward(axis, least) : 0;
    double high = least <= most ? forward(axis, most) : 1;
    double pad = margin * (high - low);
    if (high - low <= fmax(1e-12 * fabs(high), axis->log ? 1e-9 : SMALLEST))
        pad = axis->log ? 0.5 : axis->whole || fabs(high) < SMALLEST ? 1 : fabs(high) / 10;
    low -= pad;
    high += pad;
    axis->low = axis->log ? fmax(pow(10, low), DBL_TRUE_MIN) : low;
    axis->high = axis->log ? fmin(pow(10, high), LARGEST) : high;
}

double plot_share(const plot_axis *axis, double value) {
    const double low = forward(axis, axis->low);
    return (forward(axis, value) - low) / (forward(axis, axis->high) - low);
}

double plot_pixel(const plot_scale *scale, double value) {
    const double far = 100; /* panels away: renderers fail on huge coordinates */
    const double share = fmax(-far, fmin(far, plot_share(&scale->axis, value)));
    return scale->from + (scale->axis.reversed ? 1 - share : share) * (scale->to - scale->from);
}

size_t plot_shorten(const char *name, size_t most, char *text, size_t size) {
    static const char ellipsis[] = "\u2026";
    size_t characters = 0, end = 0;
    for (; name[end] && end + sizeof ellipsis + 4 < size; end++)
        if ((name[end] & 0xC0) != 0x80 && characters++ == most)
            break;
    while (end > 0 && (name[end] & 0xC0) == 0x80)
        end--;
    snprintf(text, size, "%.*s%s", (int)end, name, name[end] ? ellipsis : "");
    return characters;
}

/* The least of 1, 2 and 5 times a power of ten that reaches `least`. */
static double round_step(double least) {
    const double power = pow(10, floor(log10(least))), lead = least / power;
    return power * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
}

/* ^ starts the exponent, which is drawn raised. */
static void write_tick(plot_tick *tick, double value, int decimals, int exponent) {
    const double lead = fabs(value) / pow(10, exponent);
    char *text = tick->text;
    tick->value = value;
    text += snprintf(text, PLOT_TICK_SIZE, "%s", value < 0 ? MINUS : "");
    if (value == 0 || exponent == 0)
        snprintf(text, 32, "%.*f", value == 0 ? 0 : decimals, lead);
    else if (decimals == 0 && fabs(lead - 1) < 1e-3)
        snprintf(text, 32, "10^%s%d", exponent < 0 ? MINUS : "", abs(exponent));
    else
        snprintf(text, 40, "%.*f\u00d710^%s%d", decimals, lead, exponent < 0 ? MINUS : "",
                 abs(exponent));
}

static int magnitude(double value) { return (int)floor(log10(value) + 1e-9); }

static size_t linear_ticks(const plot_axis *axis, double wanted, plot_tick *ticks) {
    const double largest = fmax(fabs(axis->low), fabs(axis->high));
    const double least = fmax((axis->high - axis->low) / wanted, largest * 1e-14);
    const double step = round_step(fmax(least, axis->whole ? 1 : SMALLEST));
    const int exponent = largest >= 1e6 || largest < 1e-3 ? magnitude(fmax(largest, step)) : 0;
    const double first = ceil(axis->low / step - 1e-9), last = floor(axis->high / step + 1e-9);
    size_t count = 0;
    for (; first + count <= last && count < PLOT_MOST_TICKS; count++)
        write_tick(&ticks[count], (first + count) * step, TP_MAX(0, exponent - magnitude(step)),
                   exponent);
    return count;
}

static size_t log_ticks(const plot_axis *axis, double wanted, plot_tick *ticks) {
    static const double leads[] = {1, 2, 5};
    const double decades = log10(axis->high) - log10(axis->low);
    if (decades < 1)
        return linear_ticks(axis, wanted, ticks);
    const int stride = (int)round_step(fmax(1, decades / wanted));
    const bool between = decades < 2 || 3 * decades <= wanted;
    const bool plain = axis->low > 1e-4 && axis->high < 1e5;
    size_t count = 0;
    for (int power = magnitude(axis->low); power <= magnitude(axis->high); power++)
        for (size_t i = 0; i < (between ? TP_LENGTH(leads) : 1) && power % stride == 0; i++) {
            const double value = leads[i] * pow(10, power);
            if (value >= axis->low * (1 - 1e-9) && value <= axis->high * (1 + 1e-9) &&
                count < PLOT_MOST_TICKS)
                write_tick(&ticks[count++], value, plain ? TP_MAX(0, -power) : 0,
                           plain ? 0 : power);
        }
    return count;
}

size_t plot_ticks(const plot_scale *scale, double spacing, plot_tick ticks[PLOT_MOST_TICKS]) {
    const plot_axis *axis = &scale->axis;
    const double wanted = fmax(4, fabs(scale->to - scale->from) / spacing);
    if (!axis->names)
        return (axis->log ? log_ticks : linear_ticks)(axis, wanted, ticks);
    size_t count = 0;
    for (size_t i = 0; i < axis->name_count; i += 1 + (axis->name_count - 1) / PLOT_MOST_TICKS) {
        ticks[count].value = i;
        plot_shorten(axis->names[i], PLOT_LONGEST_NAME, ticks[count++].text, PLOT_TICK_SIZE);
    }
    return count;
}
