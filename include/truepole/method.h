/* Every method by name, with its options as text: for command lines, vectors and bindings. */
#ifndef TRUEPOLE_METHOD_H
#define TRUEPOLE_METHOD_H

#include <truepole/array.h>
#include <truepole/prior.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

typedef enum {
    TP_OPTION_COUNT,  /* size_t */
    TP_OPTION_REAL,   /* double */
    TP_OPTION_CHOICE, /* an enum, spelled as in `choices` */
    TP_OPTION_FLAG,   /* bool: "true" or "false" */
    TP_OPTION_TEXT    /* const char *; setting it again appends, after a semicolon */
} tp_option_type;

/* Owned by the library, like tp_method. Later releases may add members at the end of either. */
typedef struct {
    const char *name; /* the JSON key; the flag has hyphens for its underscores */
    tp_option_type type;
    size_t offset;           /* in the method's options struct */
    const char *placeholder; /* stands for the value in help */
    const char *help;
    double least, most;         /* of a number that is set */
    const char *const *choices; /* ends with NULL */
} tp_option;

typedef enum { TP_TAKES_SIGNAL, TP_TAKES_LINES, TP_TAKES_ARRAYS } tp_input_kind;

/* The further members of tp_input that a method reads. It refuses the others. */
typedef enum {
    TP_USES_PRIOR = 1,
    TP_NEEDS_PRIOR = 2 | TP_USES_PRIOR,
    TP_USES_SIGNALS = 4,
    TP_USES_BASIS = 8
} tp_input_use;

typedef struct {
    const char *name;
    const char *command; /* the subcommand that offers it; those of "fit" return lines */
    const char *summary;
    tp_input_kind takes;
    const tp_option *options; /* ends with a NULL name */
    unsigned uses;            /* of tp_input_use */
} tp_method;

TP_API const tp_method *tp_method_at(size_t index);       /* NULL past the last */
TP_API const tp_method *tp_method_find(const char *name); /* NULL if there is none */
TP_API const tp_option *tp_method_option(const tp_method *method, const char *name); /* or NULL */

/* A method with values for its options. Running it changes nothing, so threads may share it. */
typedef struct tp_request tp_request;

TP_API TP_CHECKED tp_status tp_request_new(tp_context *ctx, const char *method,
                                           tp_request **request);
TP_API void tp_request_free(tp_request *request);
TP_API const tp_method *tp_request_method(const tp_request *request);
TP_API TP_CHECKED tp_status tp_request_set(tp_context *ctx, tp_request *request, const char *option,
                                           const char *value);

/* Set `size` to sizeof(tp_input), and the members that the method takes. */
typedef struct {
    size_t size;
    const tp_signal *signal;
    const tp_lines *lines;
    const tp_array *x, *y;
    const tp_prior *prior;
    const tp_signal *const *signals; /* after `signal`: the rest of a series, or further coils */
    size_t signal_count;
    const tp_signal *const *basis; /* signals that the model is made of */
    size_t basis_count;
} tp_input;

/* The result holds the options under "options", with the defaults that were chosen. */
TP_API TP_CHECKED tp_status tp_run(tp_context *ctx, const tp_request *request,
                                   const tp_input *input, tp_result **result);

TP_END_DECLS
#endif
