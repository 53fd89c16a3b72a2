/* equation = sum "=" sum;  term = number | [number ["*"]] name ["/" number] */
#include "core/constraints.h"

#include "core/decimal.h"

#include <stdlib.h>
#include <string.h>
#include <truepole/lines.h>

typedef struct {
    tp_context *ctx;
    const char *at;
    size_t lines;
    tp_constraints *constraints;
} parser;

static bool accept(parser *p, char symbol) {
    p->at += strspn(p->at, " \t");
    if (*p->at != symbol)
        return false;
    p->at++;
    return true;
}

static tp_status expected(parser *p, const char *what) {
    return TP_FAIL(p->ctx, TP_INVALID, "constraint %zu: expected %s at %s%.20s%s",
                   p->constraints->equations + 1, what, *p->at ? "'" : "the end", p->at,
                   *p->at ? "'" : "");
}

/* Leaves `decimal` NULL if no number stands here. */
static tp_status read_number(parser *p, const char **decimal, double *value) {
    p->at += strspn(p->at, " \t");
    size_t length = strspn(p->at, "0123456789.");
    *decimal = NULL;
    if (length == 0)
        return TP_OK;
    if (p->at[length] == 'e' || p->at[length] == 'E') {
        length += 1 + (p->at[length + 1] == '+' || p->at[length + 1] == '-');
        length += strspn(p->at + length, "0123456789");
    }
    TP_NEW(p->ctx, char, copy, length + 1);
    *decimal = memcpy(copy, p->at, length);
    if (!tp_decimal_parse(copy, value))
        return expected(p, "a number");
    p->at += length;
    return TP_OK;
}

static tp_status read_name(parser *p, size_t *parameter, bool *found) {
    static const char *const names[TP_PARAMETERS] = {"f", "d", "a", "phi"};
    p->at += strspn(p->at, " \t");
    *found = false;
    for (size_t i = 0; i < TP_PARAMETERS && !*found; i++) {
        const size_t length = strlen(names[i]);
        if (strncmp(p->at, names[i], length) != 0)
            continue;
        const char *digits = p->at + length + (p->at[length] == '_');
        if (*digits < '0' || *digits > '9')
            continue;
        char *end;
        const size_t line = strtoul(digits, &end, 10);
        if (line < 1 || line > p->lines)
            return TP_FAIL(p->ctx, TP_INVALID,
                           "constraint %zu names line %zu, but the lines count from 1 to %zu",
                           p->constraints->equations + 1, line, p->lines);
        *parameter = TP_PARAMETERS * (line - 1) + i;
        *found = true;
        p->at = end;
    }
    return TP_OK;
}

static tp_status read_term(parser *p, int sign) {
    tp_term term = {.equation = p->constraints->equations, .sign = sign, .divisor = "1"};
    double value = 1;
    bool named;
    TP_TRY(read_number(p, &term.multiplier, &value));
    const bool product = term.multiplier && accept(p, '*');
    TP_TRY(read_name(p, &term.parameter, &named));
    if (!named)
        return term.multiplier && !product ? TP_OK
                                           : expected(p, "a name such as f1, d1, a1 or phi1");
    if (accept(p, '/')) {
        TP_TRY(read_number(p, &term.divisor, &value));
        if (!term.divisor || value == 0)
            return expected(p, "a divisor other than 0");
    }
    if (!term.multiplier)
        term.multiplier = "1";
    p->constraints->terms[p->constraints->count++] = term;
    return TP_OK;
}

static tp_status read_sum(parser *p, int side) {
    for (bool first = true;; first = false) {
        const bool minus = accept(p, '-');
        if (!minus && !accept(p, '+') && !first)
            return TP_OK;
        TP_TRY(read_term(p, minus ? -side : side));
    }
}

tp_status tp_constraints_parse(tp_context *ctx, const char *text, size_t lines,
                               tp_constraints *constraints) {
    parser p = {ctx, text ? text : "", lines, constraints};
    *constraints = (tp_constraints){0};
    TP_SCRATCH(ctx, constraints->terms, strlen(p.at) / 2 + 1);
    while (*(p.at += strspn(p.at, "; \t\r\n"))) {
        const size_t before = constraints->count;
        TP_TRY(read_sum(&p, 1));
        if (!accept(&p, '='))
            return expected(&p, "'='");
        TP_TRY(read_sum(&p, -1));
        if (*p.at && !strchr(";\r\n", *p.at))
            return expected(&p, "'+', '-' or ';'");
        if (constraints->count == before)
            return TP_FAIL(ctx, TP_INVALID, "constraint %zu names no parameter",
                           constraints->equations + 1);
        constraints->equations++;
    }
    return TP_OK;
}
