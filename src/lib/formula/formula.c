/* muparser does the parsing and the arithmetic. We vet the words first and word the errors
 * ourselves, which also keeps us off the message buffer that all of its handles share. */
#include "formula/formula.h"

#include "base/numbers.h"

#include <muParserDLL.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
#define SYMBOLS " +-*/^()<>=!&|?:,"

struct rb_formula {
    muParserHandle_t parser;
    size_t count;
    double values[RB_MAX_FORMULA_VARIABLES];
    bool used[RB_MAX_FORMULA_VARIABLES];
};

static const char *const constants[] = {"pi", "_pi", "_e"};
static const char *const functions[] = {
    "sin",   "cos",   "tan",   "asin", "acos",  "atan", "atan2", "sinh",  "cosh", "tanh",
    "asinh", "acosh", "atanh", "exp",  "log",   "ln",   "log2",  "log10", "sqrt", "abs",
    "sign",  "rint",  "floor", "mod",  "clamp", "min",  "max",   "sum",   "avg"};

/* The remainder has the divisor's sign, so that mod(t, 1) is a saw on both sides of zero. */
static double modulo(double value, double divisor)
{
    return value - divisor * floor(value / divisor);
}

static double clamp(double value, double low, double high)
{
    return isnan(value) ? value : rb_clamp(value, low, high);
}

/* The word's place in the list, or `count`. */
static size_t find_word(const char *word, size_t length, const char *const *list, size_t count)
{
    size_t i = 0;
    while (i < count && (strncmp(list[i], word, length) != 0 || list[i][length] != '\0'))
        i++;
    return i;
}

static bool fail_unknown(const char *word, size_t length, const char *const *names, size_t count,
                         rowband_error *error)
{
    bool called = word[length + strspn(word + length, " ")] == '(';
    const char *const *known = called ? functions : names;
    size_t known_count = called ? RB_COUNT(functions) : count;
    char list[256] = "";
    for (size_t i = 0; i < known_count; i++) {
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", i ? ", " : "", known[i]);
    }
    return rb_fail(error, ROWBAND_ERROR_INVALID, "the formula has no %s '%.*s'; it knows %s%s",
                   called ? "function" : "variable", (int)rb_min(length, 40), word, list,
                   called  ? ""
                   : count ? " and pi"
                           : "pi");
}

static size_t number_length(const char *text)
{
    size_t length = strspn(text, DIGITS ".");
    if (text[length] != 'e' && text[length] != 'E')
        return length;
    size_t sign = text[length + 1] == '+' || text[length + 1] == '-';
    size_t digits = strspn(text + length + 1 + sign, DIGITS);
    return digits ? length + 1 + sign + digits : length;
}

static bool vet_symbol(const char *text, size_t at, rowband_error *error)
{
    const char *fault = NULL;
    if (text[at] == '%')
        fault = "has a '%'; write mod(a, b)";
    else if (text[at] == '*' && text[at + 1] == '*')
        fault = "has a '**'; write a^b";
    else if (text[at] == '=')
        fault = "cannot assign; compare with ==";
    else if (!strchr(SYMBOLS, text[at]))
        fault = "has a symbol that is not one of + - * / ^ ( ) , < > == != && || ? :";
    return !fault ||
           rb_fail(error, ROWBAND_ERROR_INVALID, "at character %zu, the formula %s", at + 1, fault);
}

/* Refuses unknown names, stray symbols and assignment, and notes which variables are used. */
static bool vet(rb_formula *formula, const char *text, const char *const *names,
                rowband_error *error)
{
    for (size_t at = 0, length = 0; text[at]; at += length) {
        const char *word = text + at;
        if (strchr(DIGITS ".", *word)) {
            length = number_length(word);
        } else if (strchr(LETTERS, *word)) {
            length = strspn(word, LETTERS DIGITS);
            size_t variable = find_word(word, length, names, formula->count);
            if (variable < formula->count)
                formula->used[variable] = true;
            else if (find_word(word, length, functions, RB_COUNT(functions)) ==
                         RB_COUNT(functions) &&
                     find_word(word, length, constants, RB_COUNT(constants)) == RB_COUNT(constants))
                return fail_unknown(word, length, names, formula->count, error);
        } else if (strchr("<>=!", *word) && word[1] == '=') {
            length = 2;
        } else {
            length = 1;
            if (!vet_symbol(text, at, error))
                return false;
        }
    }
    return true;
}

/* The values of mu::EErrorCodes, which the C header leaves out. */
enum {
    UNEXPECTED_END = 2,
    UNEXPECTED_COMMA = 3,
    UNEXPECTED_LIST = 4,
    UNEXPECTED_VALUE = 5,
    UNEXPECTED_VARIABLE = 6,
    MISSING_PARENTHESIS = 11,
    UNEXPECTED_FUNCTION = 12,
    TOO_MANY_ARGUMENTS = 14,
    TOO_FEW_ARGUMENTS = 15,
    MISSING_ELSE = 33
};

static bool fail_comma(rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "the formula has a comma that parts no function's arguments; if it is a "
                   "decimal comma, write a point, as in 0.5");
}

static bool fail_syntax(muParserHandle_t parser, const char *text, rowband_error *error)
{
    const char *fault = "has something out of place";
    switch (mupGetErrorCode(parser)) {
    case UNEXPECTED_END:
        return rb_fail(error, ROWBAND_ERROR_INVALID, "the formula ends too soon");
    case MISSING_PARENTHESIS:
        return rb_fail(error, ROWBAND_ERROR_INVALID, "the formula lacks a closing ')'");
    case MISSING_ELSE:
        return rb_fail(error, ROWBAND_ERROR_INVALID, "the formula has a '?' without its ':'");
    case UNEXPECTED_COMMA:
    case UNEXPECTED_LIST:
        return fail_comma(error);
    case UNEXPECTED_VALUE:
    case UNEXPECTED_VARIABLE:
    case UNEXPECTED_FUNCTION:
        fault = "lacks an operator; write 2*t for 2t";
        break;
    case TOO_MANY_ARGUMENTS:
        fault = "gives a function too many arguments; a decimal comma would do that";
        break;
    case TOO_FEW_ARGUMENTS:
        fault = "gives a function too few arguments";
        break;
    default:
        break;
    }
    size_t at = (size_t)rb_clamp(mupGetErrorPos(parser) + 1, 1, (double)strlen(text));
    return rb_fail(error, ROWBAND_ERROR_INVALID, "near character %zu, the formula %s", at, fault);
}

/* Line breaks become spaces, and "sin (t)" becomes "sin( t)", as muparser wants it. */
static void tidy(const char *text, char *tidied)
{
    size_t length = 0;
    for (; text[length]; length++)
        tidied[length] = (char)(strchr("\t\r\n", text[length]) ? ' ' : text[length]);
    tidied[length] = '\0';
    for (size_t at = length; at-- > 1;) {
        if (tidied[at] == '(' && tidied[at - 1] == ' ') {
            tidied[at - 1] = '(';
            tidied[at] = ' ';
        }
    }
}

static bool compile(rb_formula *formula, const char *text, const char *const *names,
                    rowband_error *error)
{
    if (text[strspn(text, " ")] == '\0')
        return rb_fail(error, ROWBAND_ERROR_INVALID, "the formula is empty");
    muParserHandle_t parser = formula->parser = mupCreate(muBASETYPE_FLOAT);
    if (!parser)
        return rb_fail_memory(error);
    mupDefineConst(parser, "pi", RB_PI);
    mupDefineConst(parser, "_pi", RB_PI); /* its own has 13 digits */
    mupDefineFun1(parser, "floor", floor, 1);
    mupDefineFun2(parser, "mod", modulo, 1);
    mupDefineFun3(parser, "clamp", clamp, 1);
    for (size_t i = 0; i < formula->count; i++)
        mupDefineVar(parser, names[i], &formula->values[i]);
    mupSetExpr(parser, text);

    /* The first evaluation parses and allocates; the later ones do neither. */
    int results = 0;
    if (mupError(parser) || (mupEvalMulti(parser, &results), mupError(parser)))
        return fail_syntax(parser, text, error);
    return results == 1 || fail_comma(error);
}

rb_formula *rb_formula_new(const char *text, const char *const *names, size_t count,
                           rowband_error *error)
{
    if (strnlen(text, RB_MAX_FORMULA_LENGTH + 1) > RB_MAX_FORMULA_LENGTH) {
        rb_fail(error, ROWBAND_ERROR_LIMIT, "the formula is longer than the limit of %d characters",
                RB_MAX_FORMULA_LENGTH);
        return NULL;
    }
    rb_formula *formula = calloc(1, sizeof *formula);
    if (!formula) {
        rb_fail_memory(error);
        return NULL;
    }
    formula->count = rb_min(count, RB_MAX_FORMULA_VARIABLES);
    char tidied[RB_MAX_FORMULA_LENGTH + 1] = "";
    tidy(text, tidied);
    if (vet(formula, tidied, names, error) && compile(formula, tidied, names, error))
        return formula;
    rb_formula_free(formula);
    return NULL;
}

void rb_formula_free(rb_formula *formula)
{
    if (formula && formula->parser)
        mupRelease(formula->parser);
    free(formula);
}

bool rb_formula_uses(const rb_formula *formula, size_t variable)
{
    return variable < formula->count && formula->used[variable];
}

double rb_formula_evaluate(rb_formula *formula, const double *values)
{
    for (size_t i = 0; i < formula->count; i++)
        formula->values[i] = values[i];
    return mupEval(formula->parser);
}
