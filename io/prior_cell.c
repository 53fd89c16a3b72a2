/* A cell is a sum of terms. A term is a product or quotient of numbers, with at most one unit or
 * one line's name: "BATP/2", "2*A - 0.5", "BATP-15Hz". */
#include "io/prior_cell.h"

#include "core/decimal.h"
#include "io/words.h"

#include <string.h>

static const char *skip_blanks(const char *at) { return at + strspn(at, " \t"); }

static size_t number_length(const char *at) {
    size_t length = strspn(at, "0123456789.");
    if (length == 0 || tp_lower(at[length]) != 'e')
        return length;
    const size_t sign = at[length + 1] == '+' || at[length + 1] == '-';
    const size_t exponent = strspn(at + length + 1 + sign, "0123456789");
    return exponent ? length + 1 + sign + exponent : length;
}

/* The longest name that stands whole at `at`, since names may hold any character. */
static size_t name_length(const tp_prior *prior, const char *at, size_t *line) {
    size_t longest = 0;
    for (size_t k = 0; k < prior->count; k++) {
        const size_t length = *at == *prior->names[k] ? strlen(prior->names[k]) : 0;
        if (length > longest && strncmp(at, prior->names[k], length) == 0 &&
            strchr("+-*/ \t", at[length])) {
            longest = length;
            *line = k;
        }
    }
    return longest;
}

typedef struct {
    tp_prior_term term;
    const tp_prior_unit *unit; /* if one was written */
    bool named;
    size_t line;
} written_term;

static tp_status read_factor(tp_prior_reader *r, const char **at, bool divides, written_term *w) {
    const size_t digits = number_length(*at);
    size_t line = 0;
    const size_t letters = name_length(r->prior, *at, &line);
    if (letters > digits) {
        if (w->named || divides)
            return TP_FAIL(r->ctx, TP_INVALID, "a tie must be linear in one other line");
        w->named = true;
        w->line = line;
        *at += letters;
        return TP_OK;
    }
    if (digits == 0)
        return TP_FAIL(r->ctx, TP_INVALID, "'%.40s' is neither a number nor the name of a line",
                       *at);
    const char **decimal = divides ? &w->term.divisor : &w->term.multiplier;
    double value;
    if (*decimal)
        return TP_FAIL(r->ctx, TP_INVALID, "a term may have one multiplier and one divisor");
    TP_TRY(tp_prior_keep(r->ctx, r->prior, *at, digits, decimal));
    if (digits > TP_MAX_NUMBER_CHARACTERS || !tp_decimal_parse(*decimal, &value))
        return TP_FAIL(r->ctx, TP_INVALID, "'%.40s' is not a finite number", *decimal);
    if (divides && value == 0)
        return TP_FAIL(r->ctx, TP_INVALID, "it divides by zero");
    *at = skip_blanks(*at + digits);
    for (size_t u = 0; u < TP_LENGTH(r->row->units) && !divides && !w->unit; u++)
        if (r->row->units[u].name && tp_starts_with(*at, r->row->units[u].name)) {
            w->unit = &r->row->units[u];
            *at += strlen(w->unit->name);
        }
    return TP_OK;
}

static tp_status read_term(tp_prior_reader *r, const char **at, written_term *w) {
    *w = (written_term){0};
    for (; **at == '+' || **at == '-'; *at = skip_blanks(*at + 1))
        w->term.factors ^= **at == '-' ? TP_NEGATED : 0;
    for (bool divides = false;; *at = skip_blanks(*at + 1)) {
        TP_TRY(read_factor(r, at, divides, w));
        *at = skip_blanks(*at);
        if (**at != '*' && **at != '/')
            break;
        divides = **at == '/';
    }
    if (**at && **at != '+' && **at != '-')
        return TP_FAIL(r->ctx, TP_INVALID, "'%.40s' is not a unit or operator of this row", *at);
    return TP_OK;
}

static tp_status add_constant(tp_prior_reader *r, written_term w, tp_prior_sum *sum) {
    if (sum->count == TP_PRIOR_TERMS)
        return TP_FAIL(r->ctx, TP_INVALID, "a cell may add at most %d numbers", TP_PRIOR_TERMS);
    w.term.factors ^= (w.unit ? w.unit : r->row->units)->factors ^ (r->mirrored ? TP_NEGATED : 0);
    r->prior->needs_mhz |= (w.term.factors & TP_TIMES_MHZ) != 0;
    sum->terms[sum->count++] = w.term;
    return TP_OK;
}

/* `tie` gets the term with a name; it is NULL where there may be none. */
static tp_status read_sum(tp_prior_reader *r, const char *at, tp_prior_sum *sum,
                          written_term *tie) {
    *sum = (tp_prior_sum){0};
    do {
        written_term w;
        TP_TRY(read_term(r, &at, &w));
        if (!w.named)
            TP_TRY(add_constant(r, w, sum));
        else if (!tie)
            return TP_FAIL(r->ctx, TP_INVALID, "a bound must be a number, not a tie");
        else if (tie->named || w.unit)
            return TP_FAIL(r->ctx, TP_INVALID, "a tie must be linear in one other line");
        else
            *tie = w;
    } while (*at);
    return TP_OK;
}

/* A cell that is only a number is written in the spreadsheet's locale; other text is not. */
static tp_status read_cell(tp_prior_reader *r, const char *cell, tp_prior_sum *sum,
                           written_term *tie) {
    if (!cell[strspn(cell, "0123456789+-.,eE")] && strchr(cell, ',')) {
        TP_TRY(tp_read_real(r->ctx, &r->numbers, cell));
        cell = r->numbers.re;
    }
    return read_sum(r, cell, sum, tie);
}

tp_status tp_prior_read_initial(tp_prior_reader *reader, const char *cell, size_t index) {
    tp_prior_entry *entry = &reader->prior->entries[index];
    written_term tie = {0};
    TP_TRY(read_cell(reader, cell, &entry->constant, &tie));
    if (!tie.named)
        return TP_OK;
    entry->parent = TP_PRIOR_PARAMETERS * tie.line + index % TP_PRIOR_PARAMETERS;
    entry->ratio = tie.term;
    if (entry->parent == index)
        return TP_FAIL(reader->ctx, TP_INVALID, "it is tied to itself");
    if (tie.term.multiplier && tp_decimal_significant_digits(tie.term.multiplier) == 0)
        return TP_FAIL(reader->ctx, TP_INVALID, "a ratio of 0 ties nothing: fix the value instead");
    return TP_OK;
}

static tp_status fix(tp_prior_reader *reader, const char *cell, size_t index) {
    tp_prior_entry *entry = &reader->prior->entries[index];
    if (entry->parent != index)
        return TP_FAIL(reader->ctx, TP_INVALID, "it is both tied and fixed: fix %.40s instead",
                       reader->prior->names[entry->parent / TP_PRIOR_PARAMETERS]);
    entry->fixed = true;
    return read_cell(reader, cell, &entry->constant, NULL);
}

static bool is_open(const char *bound) {
    return !*bound || tp_name_in(bound, "inf infinity npinf none nan");
}

static bool are_equal(const char *a, const char *b) {
    double x, y;
    return tp_decimal_parse(a, &x) && tp_decimal_parse(b, &y) ? x == y : strcmp(a, b) == 0;
}

tp_status tp_prior_read_bounds(tp_prior_reader *reader, char *cell, size_t index) {
    char *last = cell + strlen(cell) - 1, *comma = strchr(cell, ',');
    const bool opens = *cell == '(' || *cell == '[', closes = *last == ')' || *last == ']';
    if (!opens && !closes && (!comma || reader->decimal_commas))
        return fix(reader, cell, index);
    if (!comma || strchr(comma + 1, ',') || (!opens && !closes))
        return TP_FAIL(reader->ctx, TP_INVALID,
                       "write bounds as \"(low, high)\", \"(low,\" or \"(, high)\", in quotes and "
                       "with decimal points");
    *comma = '\0';
    if (closes)
        *last = '\0';
    const char *low = tp_trim(cell + opens), *high = tp_trim(comma + 1);
    if (!is_open(low) && are_equal(low, high))
        return fix(reader, low, index);
    tp_prior_entry *entry = &reader->prior->entries[index];
    if (!is_open(low))
        TP_TRY(read_sum(reader, low, reader->mirrored ? &entry->upper : &entry->lower, NULL));
    if (!is_open(high))
        TP_TRY(read_sum(reader, high, reader->mirrored ? &entry->lower : &entry->upper, NULL));
    return TP_OK;
}
