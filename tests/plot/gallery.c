/* Prints figures of maps, error bars and awkward ranges, for the tests to read. */
#include "cli/plot/plot.h"

#include <math.h>

enum { ROWS = 40, COLUMNS = 1000, SIDE = 8, POINTS = 100000 };

static void heat_map(void) {
    static double values[ROWS * COLUMNS];
    for (size_t i = 0; i < TP_LENGTH(values); i++) {
        const size_t row = i / COLUMNS, column = i % COLUMNS;
        values[i] = 1 / (1 + pow((row - 10.0) / 4, 2) + pow((column - 700.0) / 30, 2));
    }
    values[30 * COLUMNS + 101] = 7;
    PLOT_FIGURE(figure, "Heat");
    plot_set_map(plot_add_panel(&figure, 240, (plot_axis){"Shift", .reversed = true},
                                (plot_axis){"Damping"}),
                 (plot_map){ROWS, COLUMNS, values, 0, 9.99, 0, 78, {"Amplitude", .log = true}});
    plot_write(stdout, &figure, "A peak at 7 and 20, and a single cell at 1.01 and 60.");
}

static void label_map(void) {
    static const char *const names[] = {"normal", "<tumour>", "necrosis"};
    double values[SIDE * SIDE];
    for (size_t i = 0; i < TP_LENGTH(values); i++)
        values[i] = i == 0 ? NAN : i / SIDE < 4 ? 0 : i % SIDE < 6 ? 1 : 2;
    PLOT_FIGURE(figure, "Labels");
    figure.square = true;
    plot_set_map(plot_add_panel(&figure, 240, (plot_axis){"x", .whole = true},
                                (plot_axis){"y", .whole = true}),
                 (plot_map){SIDE,
                            SIDE,
                            values,
                            0,
                            SIDE - 1,
                            0,
                            SIDE - 1,
                            {"Tissue", .names = names, .name_count = TP_LENGTH(names)}});
    plot_write(stdout, &figure, "Three tissues and a blank corner.");
}

static void many_labels(void) {
    enum { COUNT = 20 };
    const char *names[COUNT];
    double values[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        names[i] = &"abcdefghijklmnopqrst"[i];
        values[i] = i;
    }
    PLOT_FIGURE(figure, "Many labels");
    plot_set_map(
        plot_add_panel(&figure, 60, (plot_axis){"x"}, (plot_axis){"y"}),
        (plot_map){
            1, COUNT, values, 0, COUNT - 1, 0, 0, {"Tissue", .names = names, .name_count = COUNT}});
    plot_write(stdout, &figure, "More than there are named colours.");
}

static void spike(void) {
    static double x[POINTS], y[POINTS];
    for (size_t i = 0; i < POINTS; i++)
        x[i] = i;
    y[31416] = 5;
    y[31417] = -3;
    PLOT_FIGURE(figure, "Spike");
    plot_curve(plot_add_panel(&figure, 100, (plot_axis){"n"}, (plot_axis){"c"}),
               (plot_style){"c", PLOT_BLUE, PLOT_THIN}, POINTS, x, y);
    plot_write(stdout, &figure, "Two samples among many.");
}

static void pair(const char *title, bool log, double first, double second) {
    PLOT_FIGURE(figure, title);
    plot_series *series = plot_add_series(
        plot_add_panel(&figure, 120, (plot_axis){"x", .log = log}, (plot_axis){"y", .log = log}),
        plot_nth_style("pair", 1, PLOT_SOLID));
    plot_put(series, (plot_point){first, first});
    plot_put(series, (plot_point){second, second, first, second});
    plot_write(stdout, &figure, "From %g to %g.", first, second);
}

int main(void) {
    heat_map();
    label_map();
    many_labels();
    spike();
    pair("Plain", false, -0.3, 0.7);
    pair("Close", false, 1000.001, 1000.002);
    pair("Tiny", false, 1e-200, 3e-200);
    pair("Huge", false, -1e300, 1e300);
    pair("Equal", false, 0, 0);
    pair("Decades", true, 1e-40, 1e12);
    pair("Octaves", true, 3, 70);
    pair("Nothing", true, NAN, -1);
    return 0;
}
