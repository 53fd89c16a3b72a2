#include "verify/cases/common.h"

#include <string.h>

static const char KEYS[] =
    TP_LINE_KEYS " lines.name lines.sd lines.g sums common sigma residual_norm";

#define THREE_LINES                                                                                \
    "Index,A,B,C\nfrequency_hz,-199,101,309\ndamping_per_s,15,15,15\nphase_rad,-1,0.4,2.2\n"
#define DOUBLET                                                                                    \
    "Index,S,D,D2\nfrequency_hz,-209,91,D+30\ndamping_per_s,25,35,D\namplitude,2,1,D/2\n"          \
    "phase_rad,0.6,S,S+0.3\n"

static const tp_scene TIED = {"doublet", "Ties that are ignored, in the fit or in its bounds.",
                              64,        1e-3,
                              0.02,      {{-210, 30, 2, 0.7}, {90, 40, 1, 0.7}, {120, 40, 0.5, 1}}};

/* `options` is JSON text. */
static tp_status add(tp_case_list *list, const char *method, const tp_scene *scene,
                     const char *name, const char *table, const char *options, const char *guards) {
    const bool exact = name && strcmp(name, "exact") == 0;
    TP_TRY(tp_case_add_scene(
        list, scene, exact ? TP_NOISE_FREE : TP_NOISY, 0,
        (tp_case_plan){method, name, guards, exact ? TP_RECOVERY : TP_ESTIMATOR,
                       exact ? TP_LINE_KEYS : KEYS, json_loads(options, 0, NULL), NULL}));
    json_object_set_new(tp_last_input(list), "prior", json_string(table));
    return TP_OK;
}

/* Takes the last case away again, and gives its input. */
static json_t *take_input(tp_case_list *list) {
    json_t *input = json_incref(tp_last_input(list));
    json_array_remove(list->cases, json_array_size(list->cases) - 1);
    json_array_remove(list->keys, json_array_size(list->keys) - 1);
    return input;
}

static tp_status add_series(tp_case_list *list, const char *name, const char *options) {
    tp_scene later = TIED;
    later.name = "later";
    later.lines[0].amplitude = 0.8;
    TP_TRY(add(list, "amares", &later, NULL, "", "{}", NULL));
    json_auto_t *input = take_input(list);
    TP_TRY(add(list, "amares", &TIED, name, DOUBLET, options,
               "Signals of a series that are fitted one by one, or that share too much."));
    json_object_set_new(tp_last_input(list), "signals",
                        json_pack("[O]", json_object_get(input, "samples")));
    return TP_OK;
}

static tp_status add_shapes(tp_case_list *list) {
    /* Three close lines in proportions near 1:2:1 fall off as a Voigt line does. */
    static const tp_scene voigt = {
        "voigt",
        "A Gaussian factor in other units, or with time counted from the first sample.",
        64,
        1e-3,
        0.005,
        {{142, 10, 0.5, 1}, {150, 10, 1, 1}, {158, 10, 0.5, 1}},
        .begin_time_s = 0.002};
    TP_TRY(add(list, "amares", &voigt, "free",
               "Index,V\nfrequency_hz,149\ndamping_per_s,700\nphase_rad,1\ng,0.98\n", "{}", NULL));
    return add(list, "amares", &voigt, "gaussian",
               "Index,G\nfrequency_hz,149\ndamping_per_s,1000\nphase_rad,1\ng,1\n", "{}", NULL);
}

static tp_status add_lothgren(tp_case_list *list) {
    static const char table[] = "Index,A,B,C\nfrequency_hz,-60,0,45\ndamping_per_s,20,30,25\n"
                                "phase_rad,0,0.4,0\n";
    tp_scene scene = {"far", "A shift that is sought only nearby, or amplitudes that are complex.",
                      64,    1e-3,
                      0.02,  {{-290, 20, 1, -2}, {-230, 30, 1.5, -1.6}, {-185, 25, 0.8, -2}}};
    TP_TRY(add(list, "lothgren", &scene, NULL, table, "{}", NULL));
    TP_TRY(add(list, "lothgren", &scene, "exact", table, "{}", NULL));
    scene.begin_time_s = 0.0015;
    scene.lines[2].amplitude = -0.8;
    return add(list, "lothgren", &scene, "inverted", table, "{}",
               "A negative amplitude that is lost, or a phase that forgets the begin time.");
}

tp_status tp_cases_amares(tp_case_list *list) {
    static const char *const plain[] = {"three-lines", "tiny-scale", "huge-scale", "begin-time"};
    for (size_t i = 0; i < TP_LENGTH(plain); i++)
        TP_TRY(add(list, "amares", tp_scene_named(plain[i]), NULL, THREE_LINES, "{}", NULL));
    TP_TRY(add(list, "amares", &TIED, NULL, DOUBLET, "{}", NULL));
    TP_TRY(add(list, "amares", &TIED, "exact", DOUBLET, "{}", NULL));
    TP_TRY(add(list, "amares", &TIED, "ratios", DOUBLET,
               "{\"sum\": \"T=S+D\", \"ratio_to\": \"T\"}",
               "Bounds of sums and ratios that leave out the covariances."));
    TP_TRY(add(list, "amares", &TIED, "bounded",
               DOUBLET "Bounds\nfrequency_hz,-210\ndamping_per_s,,\"(10, 37)\"\n", "{}",
               "A parameter that is cut to its bound without fitting the others again."));
    TP_TRY(add(list, "amares", &TIED, "ppm",
               "Index,S,D,D2\nchemicalshift,6.59,3.59,D-30Hz\nlinewidth,8,11,D\nphase,-35,S,-55\n",
               "{}", "Shifts, offsets and phases with the signs of the conjugate signal."));
    tp_give_ppm_axis(list, 4.5);
    tp_scene wet = TIED;
    wet.lines[3] = (tp_line){-350, 12, 100, 1};
    TP_TRY(add(list, "amares", &wet, "filtered", DOUBLET, "{\"filter_hz\": \"-380:-320\"}",
               "A filter that is not applied to the model, or noise taken as white behind it."));
    TP_TRY(add_series(list, "series", "{}"));
    TP_TRY(add_series(list, "series-linewidth", "{\"shared\": \"linewidth\"}"));
    TP_TRY(add_shapes(list));
    return add_lothgren(list);
}
