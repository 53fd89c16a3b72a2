/* Text as people save it: signals, tables of lines and matrices. */
#include "io/table.h"
#include "tests/io_folder.h"

#include <locale.h>
#include <math.h>

static void expect_samples(const char *path, const char *label, const double *wanted, size_t points,
                           double dwell) {
    tp_signal *signal;
    if (!EXPECT(read_signal(path, &signal) == TP_OK, "%s: %s", label, tp_context_error(fast)))
        return;
    bool same = tp_signal_points(signal) == points;
    for (size_t i = 0; same && i < 2 * points; i++)
        same = tp_signal_samples(signal)[i] == wanted[i];
    const double got = tp_acquisition_get(tp_signal_acquisition(signal), TP_DWELL_S);
    EXPECT(same, "other samples from %s", label);
    EXPECT(dwell == 0 ? isnan(got) : got == dwell, "dwell %.17g from %s", got, label);
    tp_signal_free(signal);
}

static const double CLEAN[] = {1.5, -2, 0.025, 4, -5, 0};

static void spellings_agree(void) {
    static const char *const TEXTS[] = {
        "1.5 -2\n0.025 4\n-5 0\n",
        "\ufeff1.5,-2\r\n0.025,4\r\n-5,0",
        "1.5;-2\r0.025;4\r-5;0\r\x1a",
        "1,5;-2;\n0,025;4;\n-5;0;\n;;\n",
        "1,5\t-2\n0,025\t4\n-5\t0\n",
        "1,5 -2,0\n0,025 4,0\n-5,0 0,0\n",
        "\"1,5\",\"-2\"\n\"0,025\",\"4\"\n\"-5\",\"0\"\n",
        "  1.5 ,\t-2 \n\n .025 ,\t+4. # a remark\n -5 ,\t0\n",
        "1.5\t\t-2\n0.025\t\t4\n-5\t\t0\n",
        "1.5\t-2\n0.025 4\n-5\t0\n",
        "3 T scan of the caf\xe9\n2024-01-02\nScan 12\n% remark\n1.5 -2\n0.025 4\n-5 0\n",
        "sep=;\nIMAG;Real\n-2;1.5\n4;0.025\n0;-5\n",
        "Run 1,2,3\nlabel,Imag (a.u.),Re\na,-2,1.5\nb,4,0.025\nc,0,-5\n",
        "# im re\n-2 1.5\n4 0.025\n0 -5\n",
        "1 1.5 -2\n2 0.025 4\n3 -5 0\n",
        ",0,1\n0,1.5,-2\n1,0.025,4\n2,-5,0\n",
        ",re,im\n0,1.5,-2\n1,0.025,4\n2,-5,0\n",
        " (1.5e+00-2.0e+00j)\n (2.5e-02+4.0e+00j)\n (-5.0e+00+0.0e+00j)\n",
        "(1.5+-2j)\n(0.025+4j)\n(-5+0j)\n",
        "   1.5000 - 2.0000i\n   0.0250 + 4.0000i\n  -5.0000 + 0.0000i\n",
        "1.5-2i 0.025+4i -5\n",
        "1.5-2i,0.025+4i,-5+0i\n",
        "1,5-2i\n0,025+4i\n-5\n",
        "(1.5,-2)\n(0.025, 4)\n(-5,0)\n",
        "0.15D+01 -0.2D1\n2.5d-2 4D0\n-5D0 0D0\n",
        "1.5\u00a0\u22122\n0.025 4\n\u22125 0\n",
    };
    for (size_t i = 0; i < LENGTH(TEXTS); i++)
        expect_samples(save(TEXTS[i]), TEXTS[i], CLEAN, 3, 0);
}

static void wide_encodings_agree(void) {
    static const char TEXT[] = "re,im\r\n1.5,-2\r\n0.025,4\r\n-5,0\r\n";
    for (size_t variant = 0; variant < 8; variant++) {
        const size_t width = variant & 1 ? 4 : 2, marked = variant >> 2;
        unsigned char bytes[4 * sizeof TEXT] = {0};
        for (size_t i = 0; i < strlen(TEXT) + marked; i++) {
            const unsigned code = i < marked ? 0xfeff : (unsigned)TEXT[i - marked];
            for (size_t k = 0; k < 2; k++)
                bytes[i * width + (variant & 2 ? width - 1 - k : k)] = code >> 8 * k & 0xff;
        }
        expect_samples(save_bytes("wide", bytes, (strlen(TEXT) + marked) * width), "wide text",
                       CLEAN, 3, 0);
    }
}

static void one_real_column(void) {
    static const double WANTED[] = {1.05, 0, 2, 0, -0.5, 0};
    static const char *const TEXTS[] = {
        "1.05\n2\n-0.5\n",      "1,05\n2\n-0,5\n",
        "1.05, 2, -0.5\n",      "My signal\nvalue\n1,05\n2\n-0,5\n",
        "fid\n1,05\n2\n-0,5\n", "index,value\n1,1.05\n2,2\n3,-0.5\n"};
    for (size_t i = 0; i < LENGTH(TEXTS); i++)
        expect_samples(save(TEXTS[i]), TEXTS[i], WANTED, 3, 0);
    expect_samples(save("1,0\n2,0\n"), "whole numbers", (const double[]){1, 0, 2, 0}, 2, 0);
}

static void times_give_the_dwell(void) {
    static const char *const TEXTS[] = {
        "0 1.5 -2\n0.00025 0.025 4\n0.0005 -5 0\n",
        "Im;Time [ms];Re\n-2;0;1,5\n4;0,25;0,025\n0;0,5;-5\n",
        "t (\xb5s),signal\n0,1.5-2j\n250,0.025+4j\n500,-5\n",
        "0 0 1.5 -2\n1 2.5e-4 0.025 4\n2 5e-4 -5 0\n",
        "# time_ms re im\n0 1.5 -2\n0.25 0.025 4\n0.5 -5 0\n",
        "\"# Dwell_s = 0,00025\";;\n1,5;-2\n0,025;4\n-5;0\n",
    };
    for (size_t i = 0; i < LENGTH(TEXTS); i++)
        expect_samples(save(TEXTS[i]), TEXTS[i], CLEAN, 3, 0.00025);
}

static void rounded_times_give_the_short_dwell(void) {
    static const char *const LAYOUTS[] = {"%.6f", "%g", "%.18e", "%.5e"};
    enum { POINTS = 500 };
    static char text[POINTS * 64];
    static double wanted[2 * POINTS];
    for (size_t i = 0; i < LENGTH(LAYOUTS); i++) {
        for (size_t n = 0, used = 0; n < POINTS; n++) {
            wanted[2 * n] = (double)(n * n % 7);
            used += (size_t)sprintf(text + used, LAYOUTS[i], 0.002 + (double)n * 8.33e-5);
            used += (size_t)sprintf(text + used, " %zu\n", n * n % 7);
        }
        expect_samples(save(text), LAYOUTS[i], wanted, POINTS, 8.33e-5);
    }
    tp_signal *signal;
    OK(fast, read_signal(save(text), &signal));
    NEAR(tp_acquisition_get(tp_signal_acquisition(signal), TP_BEGIN_TIME_S), 0.002, 0);
    tp_signal_free(signal);
}

static void faults_are_placed(void) {
    static const char *const CASES[][2] = {
        {"1 2\nNaN 4\n", "a.txt: line 2, column 1: 'NaN' is NaN or infinite"},
        {"nan nan\n1 2\n", "line 1, column 1"},
        {"1.5 abc\n1 2\n", "line 1, column 2: 'abc' is not a number"},
        {"x1.5 2.5\n1 2\n", "line 1, column 1"},
        {"1.5,2\n#N/A,4\n", "line 2, column 1"},
        {"re,im\n1,2\nre,im\n3,4\n", "line 3, column 1"},
        {"1.5,2\n\n3,\n5,6\n", "line 3: the cell in column 2 is empty"},
        {"1.5\t2\n\t3\n5\t6\n", "line 2: the cell in column 1 is empty"},
        {"1 2\n3 4\n5 6 7\n", "line 3 has 3 cells"},
        {"re,im\n1,2\n3,4,5\n", "line 3 has 3 cells"},
        {"1 2\n3 4\nthe end\n", "line 3, column 1"},
        {"1 2\n1e999 4\n", "out of the range"},
        {"t,re,im\n0,1,2\n.001,1,2\n.002,1,2\n.004,1,2\n.005,1,2\n", "line 5: the times"},
        {"t,re,im\n0,1,2\n0,1,2\n", "uneven"},
        {"n,re,im\n0,1,2\n1,1,2\n2,1,2\n4,1,2\n5,1,2\n", "line 5: the sample numbers"},
        {"0 3\n1 1\n2 4\n3 1\n4 5\n6 9\n7 2\n8 6\n9 5\n", "line 6: the times"},
        {"# dwell_s: 0.001\n0 1 2\n0.5 1 2\n", "disagree"},
        {"time (min),re,im\n0,1,2\n1,1,2\n", "unit"},
        {"ppm,re,im\n0,1,2\n1,1,2\n", "spectrum"},
        {"1,5\n2,25\n", "ambiguous"},
        {"1,234\t5\n2,500\t6\n", "ambiguous"},
        {"1.5;2\n3,5;4\n", "line 2, column 1: at '3,5'"},
        {"1.234,5;2\n", "thousands"},
        {"1 2 3 4 5\n1 2 3 4 5\n", "which of the 5 columns"},
        {"# dwell_s: -1\n1 2\n", "line 1: the dwell time must be positive"},
        {"# dwell_s: 1 ms\n1 2\n", "line 1: dwell_s"},
        {"# points: 3\n1 2\n3 4\n", "truncated"},
        {"# only this\n", "no rows of numbers"},
        {"", "empty"},
    };
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        tp_signal *signal;
        FAILS(fast, read_signal(save(CASES[i][0]), &signal), TP_INVALID, CASES[i][1]);
        tp_signal_free(signal);
    }
}

static void decimals_are_kept(void) {
    tp_signal *signal;
    OK(fast, read_signal(save("# dwell_s: 0.1000000000000000000001\n"
                              "+1,00000000000000000000000001D-3 -0,10\n"),
                         &signal));
    EXPECT(is_text(tp_signal_decimal(signal, 0), "1.00000000000000000000000001e-3"), "re");
    EXPECT(is_text(tp_signal_decimal(signal, 1), "-0.10"), "im");
    EXPECT(is_text(tp_acquisition_decimal(tp_signal_acquisition(signal), TP_DWELL_S),
                   "0.1000000000000000000001"),
           "dwell");
    tp_signal_free(signal);
}

static void tables_of_lines(void) {
    static const char *const TEXTS[] = {
        "# dwell_s: 0.001\nfrequency_hz,damping_per_s,amplitude,phase_rad,genuine,verdict,sd_a\n"
        "10.5,2,3,-0.1,true,\"fine, really\",\n7,nan,,0,false,doublet,\n",
        "Lines, of 2024\n# dwell_s: 0.001\nPhase (rad);GENUINE;Amplitude;Damping_per_s;Frequency Hz"
        "\n0;FALSE;1;1;1\n-0,1;TRUE;3;2;10,5\n",
        "# dwell_s: 0.001\n# frequency_hz damping_per_s amplitude phase_rad genuine\n"
        "10.5 2 3 -0.1 1\n1 1 1 1 0\n",
    };
    for (size_t i = 0; i < LENGTH(TEXTS); i++) {
        tp_lines *lines;
        size_t skipped;
        OK(fast, tp_lines_read(fast, save(TEXTS[i]), &lines, &skipped));
        const tp_line line = tp_lines_get(lines, 0);
        EXPECT(tp_lines_count(lines) == 1 && skipped == 1, "table %zu: counts", i);
        EXPECT(line.frequency_hz == 10.5 && line.damping_per_s == 2 && line.amplitude == 3 &&
                   is_text(tp_lines_decimal(lines, 0, TP_PHASE), "-0.1"),
               "table %zu: values", i);
        NEAR(tp_acquisition_get(tp_lines_acquisition(lines), TP_DWELL_S), 0.001, 0);
        tp_lines_free(lines);
    }
}

static void faults_in_lines(void) {
#define HEADER "frequency_hz,damping_per_s,amplitude,phase_rad"
    static const char *const CASES[][2] = {
        {"1,2,3,4\n", "needs a header"},
        {HEADER "\n", "no rows"},
        {"frequency_hz,linewidth_hz,amplitude,phase_rad\n1,2,3,4\n", "no column damping_per_s (it"},
        {HEADER ",Amplitude\n1,2,3,4,5\n", "amplitude twice"},
        {HEADER "\n1,2,,4\n", "line 2: the cell in column 3 is empty"},
        {HEADER "\n1,5,2,3,4\n", "line 2: it has 5 cells"},
        {HEADER "\n1,2,3+1i,4\n", "complex"},
        {HEADER ",genuine\n1,2,3,4,perhaps\n", "line 2: genuine must be"},
    };
    tp_lines *lines;
    for (size_t i = 0; i < LENGTH(CASES); i++)
        FAILS(fast, tp_lines_read(fast, save(CASES[i][0]), &lines, NULL), TP_INVALID, CASES[i][1]);
}

static void matrices(void) {
    static const char *const TEXTS[] = {"1,2\n3,4\n5,6\n", "Title\na;b\n1,0;2\n3;4\n5;6\n",
                                        "\"\",\"a\",\"b\"\n\"1\",1,2\n\"2\",3,4\n\"3\",5,6\n",
                                        ",a,b\nx,1,2\ny,3,4\nz,5,6\n"};
    tp_array *array;
    for (size_t i = 0; i < LENGTH(TEXTS); i++) {
        OK(fast, tp_array_read(fast, save(TEXTS[i]), &array));
        REQUIRE(tp_array_rows(array) == 3 && tp_array_columns(array) == 2);
        for (size_t k = 0; k < 6; k++)
            NEAR(tp_array_values(array)[k], (double)k + 1, 0);
        tp_array_free(array);
    }
    OK(fast, tp_array_read(fast, save("1 0.1i 2-3j\n"), &array));
    EXPECT(tp_array_is_complex(array) && tp_array_values(array)[5] == -3, "complex");
    EXPECT(is_text(tp_array_decimal(array, 3), "0.1"), "decimal");
    tp_array_free(array);
    FAILS(fast, tp_array_read(fast, save("1 2 3\n4 5 6\n7 8\n"), &array), TP_INVALID, "line 3");
}

static void free_text_cells(void) {
    char text[] =
        "Index,A,B\n\"# note, quoted\",,\n,,\nbound,\"(0, 1)\",\"(0,\"\nx,,\"a \"\"b\"\"\"";
    TP_SCOPE(fast);
    tp_table table;
    OK(fast, tp_table_split(fast, text, 0, &table));
    REQUIRE(table.count == 3 && table.comment_count == 1 && table.rows[1].line == 4);
    EXPECT(is_text(tp_cell(&table.rows[1], 1), "(0, 1)"), "a closed bound");
    EXPECT(is_text(tp_cell(&table.rows[1], 2), "(0,"), "an open bound");
    EXPECT(is_text(tp_cell(&table.rows[2], 1), ""), "an empty cell");
    EXPECT(is_text(tp_cell(&table.rows[2], 2), "a \"b\""), "doubled quotes");
}

static void locale_changes_nothing(void) {
    if (!setlocale(LC_ALL, "de_DE.UTF-8")) {
        printf("skipped: locale_changes_nothing needs the locale de_DE.UTF-8\n");
        return;
    }
    static const char *const NAMES[] = {"b.txt", "b.nii", "b.raw", "b.jmrui"};
    tp_signal *signal;
    spellings_agree();
    times_give_the_dwell();
    OK(fast, tp_signal_new(fast, 3, CLEAN, 0.00025, &signal));
    OK(fast, tp_acquisition_set(fast, tp_signal_acquisition(signal), TP_FREQUENCY_MHZ, 1.5));
    for (size_t i = 0; i < LENGTH(NAMES); i++) {
        OK(fast, tp_signal_write(fast, signal, in_folder(NAMES[i])));
        size_t size;
        char *written = load(in_folder(NAMES[i]), &size);
        EXPECT(!strstr(written, "1,5"), "a decimal comma in %s", NAMES[i]);
        free(written);
        expect_samples(in_folder(NAMES[i]), NAMES[i], CLEAN, 3, 0.00025);
    }
    tp_signal_free(signal);
    setlocale(LC_ALL, "C");
}

TEST_MAIN(TEST(spellings_agree), TEST(wide_encodings_agree), TEST(one_real_column),
          TEST(times_give_the_dwell), TEST(rounded_times_give_the_short_dwell),
          TEST(faults_are_placed), TEST(decimals_are_kept), TEST(tables_of_lines),
          TEST(faults_in_lines), TEST(matrices), TEST(free_text_cells),
          TEST(locale_changes_nothing))
