/* A test program is one file: its tests, then TEST_MAIN(TEST(a), TEST(b), ...).
 * Run it from the project's root. With arguments, it runs the tests of those names. */
#ifndef TP_TESTS_SUITE_H
#define TP_TESTS_SUITE_H

#include <CUnit/CUnit.h>
#include <truepole/truepole.h>

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

enum { REF_DIGITS = 50 };

/* Contexts that last for the whole program. */
extern tp_context *fast, *ref;

/* Runs the next statement once for each branch. */
#define FOR_BRANCHES(ctx)                                                                          \
    for (tp_context *ctx = fast; ctx; ctx = ctx == fast ? ref : NULL) /* NOLINT: a declaration */

typedef struct {
    const char *name;
    void (*run)(void);
} named_test;

int run_suite(const char *name, const named_test *tests, size_t count, int argc, char **argv);

#define TEST(function)                                                                             \
    { #function, function }
#define TEST_MAIN(...)                                                                             \
    int main(int argc, char **argv) {                                                              \
        const named_test tests[] = {__VA_ARGS__};                                                  \
        return run_suite(__FILE__, tests, LENGTH(tests), argc, argv);                              \
    }

/* A CUnit assertion with a formatted message. */
bool expect_at(const char *file, int line, bool passed, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
#define EXPECT(passed, ...) expect_at(__FILE__, __LINE__, (passed), __VA_ARGS__)

/* Ends the test as failed. */
_Noreturn void stop_at(const char *file, int line, const char *what, const char *why);
#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : stop_at(__FILE__, __LINE__, #condition, "false"))

/* Ends the test, with the context's message, unless the call succeeds. */
#define OK(ctx, call)                                                                              \
    ((call) == TP_OK ? (void)0 : stop_at(__FILE__, __LINE__, #call, tp_context_error(ctx)))

/* The call fails with that status, and its message holds `words`. */
void fails_at(const char *file, int line, tp_context *ctx, tp_status got, tp_status wanted,
              const char *words);
#define FAILS(ctx, call, status, words)                                                            \
    fails_at(__FILE__, __LINE__, (ctx), (call), (status), (words))

void near_at(const char *file, int line, const char *what, double got, double wanted,
             double tolerance);
#define NEAR(got, wanted, tolerance) near_at(__FILE__, __LINE__, #got, (got), (wanted), (tolerance))

/* The larger of two errors. Unlike fmax it lets no NaN pass, but makes it infinite. */
double worse(double a, double b);

/* The path of a real sample file, valid until the next call; or NULL, after saying that the test
 * skips. The folder is $TRUEPOLE_DATA, or ../shared/data. */
const char *sample_file(const char *name);

/* Seeded numbers for property tests. */
double uniform(unsigned long long *seed, double low, double high);

#endif
