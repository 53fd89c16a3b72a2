/* The built-in tables of lines. */
#include "core/input.h"

#include <string.h>

typedef const char *const decimal_line[TP_PARAMETERS];

/* This project's own brain-like signal at 1.5 T: f = (4.61 - ppm) 63.87 Hz. Water comes first. */
static decimal_line BRAIN[] = {
    {"0", "6", "5", "2.5"},          {"22.9932", "30", "0.04", "0"},
    {"33.8511", "23", "0.05", "0"},  {"44.0703", "15", "0.13", "0"},
    {"53.6508", "26", "0.12", "0"},  {"62.5926", "21", "0.06", "0"},
    {"67.7022", "16", "0.11", "0"},  {"76.0053", "22", "0.04", "0"},
    {"86.2245", "17", "0.06", "0"},  {"90.0567", "12", "0.18", "0"},
    {"101.5533", "13", "0.20", "0"}, {"114.3273", "24", "0.03", "0"},
    {"123.9078", "22", "0.03", "0"}, {"124.5465", "18", "0.04", "0"},
    {"134.7657", "20", "0.06", "0"}, {"143.0688", "24", "0.11", "0"},
    {"148.8171", "26", "0.07", "0"}, {"157.1202", "28", "0.09", "0"},
    {"162.2298", "16", "0.08", "0"}, {"166.0620", "12", "0.30", "0"},
    {"173.0877", "25", "0.05", "0"}, {"185.8617", "50", "0.05", "0"},
    {"200.5518", "20", "0.04", "0"}, {"207.5775", "14", "0.07", "0"},
    {"212.6871", "45", "0.12", "0"}, {"236.9577", "60", "0.10", "0"},
};

static const char DEGREES_135[] = "2.3561944901923449288469825374596271631478770495313"
                                  "29365731208444230862304714656748971026119006587800"
                                  "986611064884961729985320383457162936673794019556096";

/* Laudadio (2005), table 4.1: the triplet and two doublets of ATP, then four singlets. */
static decimal_line PHOSPHORUS[] = {
    {"-86", "50", "75", DEGREES_135},      {"-70", "50", "150", DEGREES_135},
    {"-54", "50", "75", DEGREES_135},      {"152", "50", "150", DEGREES_135},
    {"168", "50", "150", DEGREES_135},     {"292", "50", "150", DEGREES_135},
    {"308", "50", "150", DEGREES_135},     {"360", "25", "150", DEGREES_135},
    {"440", "285.7", "1400", DEGREES_135}, {"490", "25", "60", DEGREES_135},
    {"530", "200", "500", DEGREES_135},
};

/* 1/3000 s has no decimal form; 150 digits stand for it. */
static const char THIRD_OF_A_MILLISECOND[] =
    "0.00033333333333333333333333333333333333333333333333333"
    "33333333333333333333333333333333333333333333333333"
    "33333333333333333333333333333333333333333333333333";

typedef struct {
    tp_preset preset;
    decimal_line *lines;
    size_t count;
    const char *settings[TP_SETTING_COUNT];
    const char *nucleus;
} table;

static const table TABLES[] = {
    {{"brain25", "25 brain-like 1H lines at 1.5 T", 1024},
     BRAIN + 1,
     TP_LENGTH(BRAIN) - 1,
     {"0.001", NULL, "63.87", "4.61"},
     "1H"},
    {{"brain25-water", "the same with residual water", 1024},
     BRAIN,
     TP_LENGTH(BRAIN),
     {"0.001", NULL, "63.87", "4.61"},
     "1H"},
    {{"p31", "the 11-line 31P signal of Laudadio (2005)", 256},
     PHOSPHORUS,
     TP_LENGTH(PHOSPHORUS),
     {THIRD_OF_A_MILLISECOND},
     "31P"},
};

const tp_preset *tp_preset_at(size_t index) {
    return index < TP_LENGTH(TABLES) ? &TABLES[index].preset : NULL;
}

const tp_preset *tp_preset_find(const char *name) {
    for (size_t i = 0; i < TP_LENGTH(TABLES); i++)
        if (strcmp(TABLES[i].preset.name, name) == 0)
            return &TABLES[i].preset;
    return NULL;
}

static tp_status fill(tp_context *ctx, const table *source, tp_lines *lines) {
    for (size_t k = 0; k < source->count; k++)
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
            TP_TRY(tp_lines_set_decimal(ctx, lines, k, p, source->lines[k][p]));
    for (size_t s = 0; s < TP_SETTING_COUNT; s++)
        if (source->settings[s])
            TP_TRY(tp_acquisition_set_decimal(ctx, lines->acquisition, s, source->settings[s]));
    return tp_acquisition_set_nucleus(ctx, lines->acquisition, source->nucleus);
}

tp_status tp_lines_preset(tp_context *ctx, const char *name, tp_lines **lines) {
    *lines = NULL;
    const table *source = (const table *)tp_preset_find(name);
    if (!source)
        return TP_FAIL(ctx, TP_INVALID, "there is no preset '%s'", name);
    TP_TRY(tp_lines_new(ctx, source->count, NULL, 0, lines));
    const tp_status status = fill(ctx, source, *lines);
    if (status != TP_OK) {
        tp_lines_free(*lines);
        *lines = NULL;
    }
    return status;
}
