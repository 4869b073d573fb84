/* From a formula's text to its steps, by precedence climbing. */
#include "formula/program.h"

#include "base/numbers.h"
#include "text/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
#define SYMBOLS "+-*/^()<>=!&|?:,"
#define BLANKS " \t\r\n"
#define MAX_NESTING 500

enum {
    ANY_NUMBER = 0, /* of arguments */
    CHOICE = 0,     /* the precedence of a ? b : c */
    POWER = 6
};

static const struct {
    const char *name;
    double value;
} constants[] = {{"pi", RB_PI}, {"_pi", RB_PI}, {"_e", M_E}};

typedef struct function {
    const char *name;
    rb_op op; /* which joins each argument to those before it, if there are several */
    size_t arguments;
} function;

static const function functions[] = {
    {"sin", RB_OP_SIN, 1},          {"cos", RB_OP_COS, 1},          {"tan", RB_OP_TAN, 1},
    {"asin", RB_OP_ASIN, 1},        {"acos", RB_OP_ACOS, 1},        {"atan", RB_OP_ATAN, 1},
    {"sinh", RB_OP_SINH, 1},        {"cosh", RB_OP_COSH, 1},        {"tanh", RB_OP_TANH, 1},
    {"asinh", RB_OP_ASINH, 1},      {"acosh", RB_OP_ACOSH, 1},      {"atanh", RB_OP_ATANH, 1},
    {"exp", RB_OP_EXP, 1},          {"log", RB_OP_LOG, 1},          {"ln", RB_OP_LOG, 1},
    {"log2", RB_OP_LOG2, 1},        {"log10", RB_OP_LOG10, 1},      {"sqrt", RB_OP_SQRT, 1},
    {"abs", RB_OP_ABS, 1},          {"sign", RB_OP_SIGN, 1},        {"rint", RB_OP_RINT, 1},
    {"floor", RB_OP_FLOOR, 1},      {"atan2", RB_OP_ATAN2, 2},      {"mod", RB_OP_MOD, 2},
    {"clamp", RB_OP_MAX, 3},        {"min", RB_OP_MIN, ANY_NUMBER}, {"max", RB_OP_MAX, ANY_NUMBER},
    {"sum", RB_OP_ADD, ANY_NUMBER}, {"avg", RB_OP_ADD, ANY_NUMBER}};

typedef struct infix {
    const char *symbol;
    rb_op op;
    int precedence;
} infix;

static const infix infixes[] = {
    {"||", RB_OP_OR, 1},       {"&&", RB_OP_AND, 2},     {"<=", RB_OP_AT_MOST, 3},
    {">=", RB_OP_AT_LEAST, 3}, {"==", RB_OP_EQUAL, 3},   {"!=", RB_OP_UNEQUAL, 3},
    {"<", RB_OP_LESS, 3},      {">", RB_OP_MORE, 3},     {"+", RB_OP_ADD, 4},
    {"-", RB_OP_SUBTRACT, 4},  {"*", RB_OP_MULTIPLY, 5}, {"/", RB_OP_DIVIDE, 5},
    {"^", RB_OP_POWER, POWER}};

typedef struct parser {
    const char *text, *at;
    const char *const *names;
    size_t name_count;
    size_t nesting;
    rb_formula *formula;
    rowband_error *error;
} parser;

static bool take(parser *self, const char *symbol)
{
    self->at += strspn(self->at, BLANKS);
    bool found = strncmp(self->at, symbol, strlen(symbol)) == 0;
    self->at += found ? strlen(symbol) : 0;
    return found;
}

/* Errors */

static bool fail_here(const parser *self, const char *fault)
{
    return rb_fail(self->error, ROWBAND_ERROR_INVALID, "at character %zu, the formula %s",
                   (size_t)(self->at - self->text) + 1, fault);
}

/* Says why the next character cannot come here. `at_end` is the fault if there is none. */
static bool fail_next(const parser *self, const char *at_end)
{
    const char *at = self->at;
    if (*at == '\0')
        return rb_fail(self->error, ROWBAND_ERROR_INVALID, "the formula %s", at_end);
    if (*at == ',')
        return fail_here(self, "has a comma that parts no function's arguments; if it is a "
                               "decimal comma, write a point, as in 0.5");
    if (*at == '%')
        return fail_here(self, "has a '%'; write mod(a, b)");
    if (*at == '*' && at > self->text && at[-1] == '*')
        return fail_here(self, "has a '**'; write a^b");
    if (*at == '=')
        return fail_here(self, "cannot assign; compare with ==");
    if (strchr(DIGITS LETTERS ".(", *at))
        return fail_here(self, "lacks an operator; write 2*t for 2t");
    return fail_here(self,
                     strchr(SYMBOLS, *at)
                         ? "has something out of place"
                         : "has a symbol that is not one of + - * / ^ ( ) , < > == != && || ? :");
}

static bool fail_unknown(const parser *self, const char *word, size_t length, bool called)
{
    char list[256] = "";
    for (size_t i = 0; i < (called ? RB_COUNT(functions) : self->name_count); i++) {
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", i ? ", " : "",
                 called ? functions[i].name : self->names[i]);
    }
    return rb_fail(self->error, ROWBAND_ERROR_INVALID,
                   "the formula has no %s '%.*s'; it knows %s%s", called ? "function" : "variable",
                   (int)rb_min(length, 40), word, list,
                   called             ? ""
                   : self->name_count ? " and pi"
                                      : "pi");
}

/* Steps */

static rb_step *add_step(parser *self, rb_op op)
{
    rb_step *step = &self->formula->steps[self->formula->count++];
    *step = (rb_step){.op = op};
    return step;
}

static bool add_number(parser *self, double number)
{
    add_step(self, RB_OP_NUMBER)->number = number;
    return true;
}

/* An operation on numbers is done now. */
static void add_operation(parser *self, rb_op op)
{
    rb_step *last = &self->formula->steps[self->formula->count - 1];
    rb_step *first = last - rb_op_takes_two(op);
    if (first->op != RB_OP_NUMBER || last->op != RB_OP_NUMBER) {
        add_step(self, op);
        return;
    }
    first->number = rb_op_apply(op, first->number, last->number);
    self->formula->count -= rb_op_takes_two(op);
}

/* Grammar */

static bool parse(parser *self, int precedence);

static size_t number_length(const char *text)
{
    size_t length = strspn(text, DIGITS ".");
    if (text[length] != 'e' && text[length] != 'E')
        return length;
    size_t sign = text[length + 1] == '+' || text[length + 1] == '-';
    size_t digits = strspn(text + length + 1 + sign, DIGITS);
    return digits ? length + 1 + sign + digits : length;
}

static bool parse_number(parser *self)
{
    size_t length = number_length(self->at);
    char *digits = strndup(self->at, length);
    if (!digits)
        return rb_fail_memory(self->error);
    double number = 0;
    rb_number_fault fault = rb_parse_number(digits, RB_UNIT_NONE, &number);
    free(digits);
    if (fault != RB_NUMBER_OK)
        return fail_here(self, "has a number that cannot be read");
    self->at += length;
    return add_number(self, number);
}

/* clamp(x, low, high) is min(max(x, low), high). */
static bool parse_arguments(parser *self, const function *called)
{
    size_t count = 0;
    for (bool more = !take(self, ")"); more; more = !take(self, ")")) {
        if (count > 0 && !take(self, ","))
            return fail_next(self, "lacks a closing ')'");
        if (count > 0 && count == called->arguments)
            return fail_here(self,
                             "gives a function too many arguments; a decimal comma would do that");
        if (!parse(self, CHOICE))
            return false;
        if (++count > 1 || called->arguments == 1)
            add_operation(self, count == 3 && called->arguments == 3 ? RB_OP_MIN : called->op);
    }
    if (count < rb_max(called->arguments, 1)) {
        self->at--;
        return fail_here(self, "gives a function too few arguments");
    }
    if (strcmp(called->name, "avg") == 0) {
        add_number(self, (double)count);
        add_operation(self, RB_OP_DIVIDE);
    }
    return true;
}

static bool is_word(const char *word, size_t length, const char *name)
{
    return strncmp(name, word, length) == 0 && name[length] == '\0';
}

static bool parse_word(parser *self)
{
    const char *word = self->at;
    size_t length = strspn(word, LETTERS DIGITS);
    self->at += length;
    for (size_t i = 0; i < self->name_count; i++) {
        if (is_word(word, length, self->names[i])) {
            add_step(self, RB_OP_VARIABLE)->index = (unsigned)i;
            self->formula->used[i] = true;
            return true;
        }
    }
    for (size_t i = 0; i < RB_COUNT(constants); i++)
        if (is_word(word, length, constants[i].name))
            return add_number(self, constants[i].value);
    bool called = take(self, "(");
    for (size_t i = 0; i < RB_COUNT(functions); i++)
        if (is_word(word, length, functions[i].name))
            return called ? parse_arguments(self, &functions[i])
                          : fail_here(self, "lacks the '(' of a function, as in sin(t)");
    return fail_unknown(self, word, length, called);
}

static bool parse_operand(parser *self)
{
    if (take(self, "("))
        return parse(self, CHOICE) && (take(self, ")") || fail_next(self, "lacks a closing ')'"));
    if (take(self, "+"))
        return parse(self, POWER);
    if (take(self, "-")) {
        if (!parse(self, POWER))
            return false;
        add_operation(self, RB_OP_NEGATE);
        return true;
    }
    if (strspn(self->at, DIGITS ".") > 0)
        return parse_number(self);
    return strspn(self->at, LETTERS) > 0 ? parse_word(self) : fail_next(self, "ends too soon");
}

static bool parse_branches(parser *self)
{
    rb_step *test = add_step(self, RB_OP_IF);
    if (!parse(self, CHOICE))
        return false;
    if (!take(self, ":"))
        return fail_next(self, "has a '?' without its ':'");
    test->index = (unsigned)self->formula->count;
    rb_step *other = add_step(self, RB_OP_ELSE);
    if (!parse(self, CHOICE))
        return false;
    other->index = (unsigned)self->formula->count;
    add_step(self, RB_OP_END);
    return true;
}

static const infix *take_infix(parser *self, int precedence)
{
    for (size_t i = 0; i < RB_COUNT(infixes); i++)
        if (infixes[i].precedence >= precedence && take(self, infixes[i].symbol))
            return &infixes[i];
    return NULL;
}

/* Reads an operand, and the operators after it that bind at least this tightly. */
static bool parse(parser *self, int precedence)
{
    if (++self->nesting > MAX_NESTING)
        return rb_fail(self->error, ROWBAND_ERROR_LIMIT,
                       "the formula is nested deeper than the limit of %d", MAX_NESTING);
    if (!parse_operand(self))
        return false;
    for (const infix *next; (next = take_infix(self, precedence));) {
        if (!parse(self, next->precedence == POWER ? POWER : next->precedence + 1))
            return false;
        add_operation(self, next->op);
    }
    if (precedence == CHOICE && take(self, "?") && !parse_branches(self))
        return false;
    self->nesting--;
    return true;
}

rb_formula *rb_formula_new(const char *text, const char *const *names, size_t count,
                           rowband_error *error)
{
    size_t length = strnlen(text, RB_MAX_FORMULA_LENGTH + 1);
    if (length > RB_MAX_FORMULA_LENGTH) {
        rb_fail(error, ROWBAND_ERROR_LIMIT, "the formula is longer than the limit of %d characters",
                RB_MAX_FORMULA_LENGTH);
        return NULL;
    }
    /* A character makes one step at most, but for ':', which makes two. */
    rb_formula *formula = calloc(1, sizeof *formula + 2 * length * sizeof(rb_step));
    if (!formula) {
        rb_fail_memory(error);
        return NULL;
    }
    parser self = {text, text, names, rb_min(count, RB_MAX_FORMULA_VARIABLES), 0, formula, error};
    if (strspn(text, BLANKS) == length)
        rb_fail(error, ROWBAND_ERROR_INVALID, "the formula is empty");
    else if (parse(&self, CHOICE) && (*self.at == '\0' || fail_next(&self, "")))
        return formula;
    free(formula);
    return NULL;
}
