#include "verify/cases/common.h"

#include <string.h>

/* A triplet and two doublets, split by 25 Hz, beside two singlets. */
static const tp_scene MULTIPLETS = {
    "multiplets",
    "A multiplet built up from its highest line, or ratios that are not imposed.",
    64,
    1e-3,
    0.005,
    {{-330, 22, 0.5, 0.5},
     {-305, 22, 1, 0.5},
     {-280, 22, 0.5, 0.5},
     {-120, 15, 1, 0.5},
     {-95, 15, 1, 0.5},
     {60, 30, 2, -1.25},
     {190, 18, 0.8, 2},
     {215, 18, 0.4, 2.25},
     {380, 12, 1.5, -2}}};

#define MULTIPLET_NAMES "Index,T,T2,T3,A,A2,S,B,B2,U\nInitial Values\n"
#define MULTIPLET_TIES                                                                             \
    "damping_per_s,20,T,T,20,A,20,20,B,20\namplitude,1,2*T,T,2*T,A,1,1,B/2,1\n"                    \
    "phase_rad,0,T,T,T,A,0,0,B+0.25,0\n"
#define IN_HZ                                                                                      \
    MULTIPLET_NAMES "frequency_hz,-328,T+25,T+50,-121,A+25,63,192,B+25,377\n" MULTIPLET_TIES

/* For the scene "three-lines". */
#define THREE "Index,A,B,C\nInitial Values\nfrequency_hz,-195,104,300\nBounds\n"
#define POLE THREE "frequency_hz,,100\ndamping_per_s,,10\n"
#define FREQUENCY THREE "frequency_hz,,100\nphase_rad,,0.5\n"

typedef struct {
    const char *method, *scene, *name, *guards, *table, *options;
    tp_kind kind;
} entry;

static const char DEFLATION[] = "Deflation by Q in place of its conjugate, which removes nothing.";
static const char ORIGIN[] = "Known phases and ratios imposed at the first sample, not at t = 0.";

static const entry CASES[] = {
    {"htlspk", "three-lines", "fd", DEFLATION, POLE},
    {"htlspk", "three-lines", "fd-tall", DEFLATION, POLE, "{\"rows\": 45, \"order\": 5}"},
    {"htlspk", "three-lines", "fd-exact", DEFLATION, POLE, "{\"order\": 6}", TP_RECOVERY},
    {"htlspk", "three-lines", "fp", "The left singular vector of Re h for its right one.",
     FREQUENCY},
    {"htlspk", "three-lines", "fp-exact", NULL, FREQUENCY, NULL, TP_RECOVERY},
    {"htlspk", "three-lines", "fdp", "A known phase set after the fit, not within it.",
     POLE "phase_rad,,0.5\n"},
    {"htlspk", "three-lines", "p", "A known phase given to the wrong pole.",
     THREE "phase_rad,-1.1,,2.3\n"},
    {"htlspk", "three-lines", "all-known", "A subspace of no dimensions.",
     THREE "frequency_hz,-200,100,310\ndamping_per_s,20,10,15\n"},
    {"htlspk", "begin-time", "fp", ORIGIN, FREQUENCY},
    {"htlspk", "water", "fd", "Deflation of a line 1e4 times as large as the rest.",
     "Index,water\nfrequency_hz,2\nBounds\nfrequency_hz,2\ndamping_per_s,8\n", "{\"order\": 4}"},
    {"htlspk", "growing", "fdp", NULL,
     "Index,A,B\nfrequency_hz,-140,230\nBounds\nfrequency_hz,-140\ndamping_per_s,-25\n"
     "phase_rad,0.8\n"},
    {"htlspk", "multiplets", NULL, "The shift of the wrong sign, or no averaging.", IN_HZ},
    {"htlspk", "multiplets", "printed", "Another number of principal vectors.", IN_HZ,
     "{\"intersection\": \"printed\"}"},
    {"htlspk", "multiplets", "exact", NULL, IN_HZ, NULL, TP_RECOVERY},
    {"knob-svd", "multiplets", NULL, NULL, IN_HZ},
    {"knob-svd", "multiplets", "over-modelled", "Total least squares for least squares.", IN_HZ,
     "{\"order\": 11}"},
    {"knob-svd", "multiplets", "exact", NULL, IN_HZ, NULL, TP_RECOVERY},
    {"knob-tls", "multiplets", NULL, NULL, IN_HZ},
    {"knob-tls", "multiplets", "wide-window", "Poles inside a window that are deflated.", IN_HZ,
     "{\"window_hz\": 140}"},
    {"knob-tls", "multiplets", "known-singlet", "A known pole or phase beside multiplets.",
     IN_HZ "Bounds\nfrequency_hz,,,,,,60\ndamping_per_s,,,,,,30\nphase_rad,0.5\n"},
    {"knob-tls", "multiplets", "exact", NULL, IN_HZ, NULL, TP_RECOVERY},
    {"knob-tls", "multiplets-delayed", NULL, ORIGIN, IN_HZ},
    {"knob-tls", "multiplets-in-ppm", NULL, "Offsets in Hz that do not follow the ppm axis.",
     MULTIPLET_NAMES
     "chemicalshift,7.93,T-25Hz,T-0.5,5.86,A-25Hz,4.02,2.73,B-25Hz,0.88\n" MULTIPLET_TIES},
};

static tp_scene scene_of(const char *name) {
    if (tp_scene_named(name))
        return *tp_scene_named(name);
    tp_scene scene = MULTIPLETS;
    scene.name = name;
    scene.begin_time_s = strstr(name, "delayed") ? 0.0025 : 0;
    return scene;
}

static tp_status add(tp_case_list *list, const entry *e, const tp_scene *scene) {
    const char *keys =
        e->kind == TP_ESTIMATOR ? TP_LINE_KEYS " lines.name rank residual_norm" : TP_LINE_KEYS;
    json_t *options = e->options ? json_loads(e->options, 0, NULL) : NULL;
    TP_TRY(
        tp_case_add_scene(list, scene, tp_rendering_for(e->kind), 0,
                          (tp_case_plan){e->method, e->name, e->guards, e->kind, keys, options}));
    json_object_set_new(tp_last_input(list), "prior", json_string(e->table));
    if (strstr(e->table, "chemicalshift"))
        tp_give_ppm_axis(list, 4.65);
    return TP_OK;
}

tp_status tp_cases_htlspk(tp_case_list *list) {
    for (size_t i = 0; i < TP_LENGTH(CASES); i++) {
        const tp_scene scene = scene_of(CASES[i].scene);
        TP_TRY(add(list, &CASES[i], &scene));
    }
    const tp_scene pair = tp_scene_with_pair("pair-1e-4-hz", 1e-4);
    return add(list,
               &(entry){"htlspk", .kind = TP_ILL_CONDITIONED,
                        .table = "Index,A\nfrequency_hz,166\nBounds\nfrequency_hz,166\n"
                                 "damping_per_s,12\n",
                        .options = "{\"order\": 3}"},
               &pair);
}
