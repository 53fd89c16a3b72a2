/* What a call can return. */
#ifndef TRUEPOLE_STATUS_H
#define TRUEPOLE_STATUS_H

#define TP_VERSION "0.1.0"

#if defined(__GNUC__)
#define TP_API __attribute__((visibility("default")))
#define TP_CHECKED __attribute__((warn_unused_result))
#else
#define TP_API
#define TP_CHECKED
#endif

#ifdef __cplusplus
#define TP_BEGIN_DECLS extern "C" {
#define TP_END_DECLS }
#else
#define TP_BEGIN_DECLS
#define TP_END_DECLS
#endif

TP_BEGIN_DECLS

/* New statuses go at the end. */
#define TP_STATUSES(X)                                                                             \
    X(TP_OK, "ok")                                                                                 \
    X(TP_INVALID, "invalid input")                                                                 \
    X(TP_IO, "input or output failed")                                                             \
    X(TP_LIMIT, "over a stated limit")                                                             \
    X(TP_NO_MEMORY, "out of memory")                                                               \
    X(TP_SINGULAR, "singular")                                                                     \
    X(TP_NOT_CONVERGED, "not converged")                                                           \
    X(TP_UNDECIDED, "undecided at the precision limit")                                            \
    X(TP_CANCELLED, "cancelled")

#define TP_STATUS_ENUMERATOR(name, text) name,
typedef enum { TP_STATUSES(TP_STATUS_ENUMERATOR) } tp_status;
#undef TP_STATUS_ENUMERATOR

/* A few words for the status; tp_context_error has the cause. */
TP_API const char *tp_status_text(tp_status status);

/* The version of the library that is linked, which may be later than TP_VERSION. */
TP_API const char *tp_version(void);

TP_END_DECLS
#endif
