#include "tests/support/suite.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

tp_context *fast, *ref;

bool expect_at(const char *file, int line, bool passed, const char *format, ...) {
    char message[2048] = "";
    va_list arguments;
    va_start(arguments, format);
    if (!passed)
        vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    return CU_assertImplementation(passed, line, message, file, "", CU_FALSE);
}

void stop_at(const char *file, int line, const char *what, const char *why) {
    char message[2048];
    snprintf(message, sizeof message, "%s: %s", what, why);
    CU_assertImplementation(CU_FALSE, line, message, file, "", CU_TRUE);
    abort(); /* not reached: CUnit jumps out of the test */
}

void fails_at(const char *file, int line, tp_context *ctx, tp_status got, tp_status wanted,
              const char *words) {
    expect_at(file, line, got == wanted && strstr(tp_context_error(ctx), words),
              "wanted %s with '%s', got %s with '%s'", tp_status_text(wanted), words,
              tp_status_text(got), tp_context_error(ctx));
}

void near_at(const char *file, int line, const char *what, double got, double wanted,
             double tolerance) {
    expect_at(file, line, fabs(got - wanted) <= tolerance, "%s is %.17g, not %.17g within %.3g",
              what, got, wanted, tolerance);
}

double worse(double a, double b) { return isnan(a) || isnan(b) ? INFINITY : fmax(a, b); }

const char *sample_file(const char *name) {
    static char path[4096];
    const char *folder = getenv("TRUEPOLE_DATA");
    folder = folder ? folder : "../shared/data";
    snprintf(path, sizeof path, "%s/%s", folder, name);
    if (access(folder, R_OK) == 0)
        return path;
    printf("skipped: %s needs the sample folder %s\n", CU_get_current_test()->pName, folder);
    return NULL;
}

double uniform(unsigned long long *seed, double low, double high) {
    *seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
    return low + (high - low) * (double)(*seed >> 11) * 0x1p-53;
}

static bool is_chosen(const char *name, int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], name) == 0)
            return true;
    return argc < 2;
}

int run_suite(const char *name, const named_test *tests, size_t count, int argc, char **argv) {
    fast = tp_context_fast();
    ref = tp_context_ref(REF_DIGITS);
    if (!fast || !ref || CU_initialize_registry() != CUE_SUCCESS)
        return EXIT_FAILURE;
    CU_pSuite suite = CU_add_suite(name, NULL, NULL);
    for (size_t i = 0; i < count; i++)
        if (is_chosen(tests[i].name, argc, argv))
            CU_add_test(suite, tests[i].name, tests[i].run);
    CU_run_all_tests();
    const unsigned run = CU_get_number_of_tests_run(), failed = CU_get_number_of_tests_failed();
    int shown = 0;
    for (CU_pFailureRecord f = CU_get_failure_list(); f && shown++ < 40; f = f->pNext)
        printf("%s:%u: %s: %s\n", f->strFileName, f->uiLineNumber, f->pTest->pName,
               f->strCondition);
    const char *program = strrchr(argv[0], '/');
    printf("%s: %u passed, %u failed\n", program ? program + 1 : argv[0], run - failed, failed);
    CU_cleanup_registry();
    tp_context_free(fast);
    tp_context_free(ref);
    return failed == 0 && run > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
