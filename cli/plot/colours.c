/* The colours of series, of labels and of a scale. */
#include "cli/plot/draw.h"

#include <math.h>

static plot_ink ink_of(unsigned rgb) {
    plot_ink ink;
    snprintf(ink.hex, sizeof ink.hex, "#%06x", rgb & 0xffffff);
    return ink;
}

/* Past the named colours, the hue advances by the golden angle, and the lightness takes three
 * levels in turn. */
plot_ink plot_colour_ink(size_t colour) {
    static const unsigned named[PLOT_COLOURS] = {0x0072b2, 0xd55e00, 0x009e73, 0xe69f00,
                                                 0xcc79a7, 0x56b4e9, 0x000000, 0x8c8c8c};
    static const double middles[] = {0.26, 0.78, 0.52}, swings[] = {0.24, 0.2, 0.44};
    if (colour < PLOT_COLOURS)
        return ink_of(named[colour]);
    const double hue = (double)colour * M_PI * (3 - sqrt(5));
    const size_t level = colour % TP_LENGTH(middles);
    unsigned rgb = 0;
    for (int channel = 0; channel < 3; channel++)
        rgb = rgb << 8 |
              (unsigned)lround(
                  255 * (middles[level] + swings[level] * cos(hue - channel * 2 * M_PI / 3)));
    return ink_of(rgb);
}

/* Between nine colours of viridis (Smith and van der Walt, 2015), whose lightness rises evenly. */
plot_ink plot_scale_ink(double share) {
    static const unsigned anchors[] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                       0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
    const size_t spans = TP_LENGTH(anchors) - 1;
    const double place = share * spans;
    const size_t i = (size_t)place;
    unsigned rgb = 0;
    for (int shift = 16; shift >= 0; shift -= 8) {
        const double from = anchors[i] >> shift & 255, to = anchors[i + 1] >> shift & 255;
        rgb = rgb << 8 | (unsigned)lround(from + (place - i) * (to - from));
    }
    return ink_of(rgb);
}
