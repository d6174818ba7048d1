#include "io/text/formula.h"

#include "io/text/functions.h"
#include "io/text/names.h"
#include "io/text/number.h"
#include "io/text/spelling.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <muParserDLL.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CONSTANT_NAME = 60 };

/* A muParser handle serves one thread at a time, so each thread takes its own, made on first use.
 */
typedef struct {
  _Alignas(64) atomic_bool taken;
  muParserHandle_t handle;
  double variables[4];
} evaluator;

struct sw_formula {
  sw_spelling spelling;
  double value; /* if it uses no variable */
  int evaluator_count;
  evaluator *evaluators; /* [evaluator_count] */
};

static void define_function(muParserHandle_t handle, const sw_formula_function *function) {
  if (function->one)
    mupDefineFun1(handle, function->name, function->one, true);
  else if (function->two)
    mupDefineFun2(handle, function->name, function->two, true);
  else if (function->three)
    mupDefineFun3(handle, function->name, function->three, true);
  else
    mupDefineMultFun(handle, function->name, function->many, true);
}

static double both(double a, double b) {
  return a != 0 && b != 0;
}

static double either(double a, double b) {
  return a != 0 || b != 0;
}

/* Gives muParser the formula in a form that avoids two of its faults. Its && and || cut constants
 * to whole numbers, so ours take their place. And it reads only 20,000 characters, so long numbers
 * become short names. */
static void set_expression(muParserHandle_t handle, const char *text) {
  enum { LONGEST_NUMBER = 5, OR_PRECEDENCE = 1, AND_PRECEDENCE = 2 };
  mupDefineOprt(handle, "$", both, AND_PRECEDENCE, muOPRT_ASCT_LEFT, true);
  mupDefineOprt(handle, "~", either, OR_PRECEDENCE, muOPRT_ASCT_LEFT, true);
  /* No character that was typed gives more than "(-_1999)". */
  char expression[8 * SW_MAX_FORMULA_LENGTH + 1], *end = expression;
  for (int names = 0; *text;) {
    double value = 0;
    size_t digits = sw_number_scan(text, &value);
    size_t length = digits ? digits : (size_t)sw_identifier_length(text);
    if (digits > LONGEST_NUMBER) {
      char *name = end;
      end += sprintf(name, "_%d", names++);
      mupDefineConst(handle, name, value);
    } else if (*text == '&' || *text == '|') {
      *end++ = *text == '&' ? '$' : '~';
      length = 2;
    } else {
      length += length == 0;
      end = mempcpy(end, text, length);
    }
    text += length;
  }
  *end = '\0';
  mupSetExpr(handle, expression);
}

/* muParser compiles at the first evaluation, and shares a locale and a message buffer among its
 * handles while it does. */
static double compile(evaluator *e, const sw_spelling *spelling, sw_error *error) {
  double value = NAN;
#pragma omp critical(sw_formula)
  {
    e->handle = mupCreate(muBASETYPE_FLOAT);
    mupClearFun(e->handle);
    for (int k = 0; k < SW_FUNCTION_COUNT; k++)
      if (spelling->functions >> k & 1)
        define_function(e->handle, &sw_formula_functions[k]);
    for (int k = 0; k < 4; k++)
      mupDefineVar(e->handle, sw_variable_names[k], &e->variables[k]);
    set_expression(e->handle, spelling->text);
    bool refused = mupError(e->handle);
    if (!refused)
      value = mupEval(e->handle);
    if (refused || mupError(e->handle))
      sw_error_set(error, SW_BAD_INPUT, "%s", sw_excerpt(mupGetErrorMsg(e->handle)).text);
  }
  return value;
}

static bool check_variables(unsigned used, unsigned allowed, sw_error *error) {
  for (int k = 0; k < 4; k++)
    if ((used & ~allowed) >> k & 1)
      return sw_fail(error, SW_BAD_INPUT, "this value cannot depend on %s", sw_variable_names[k]);
  return true;
}

static bool prepare(sw_formula *formula, sw_error *error) {
  if (sw_number_parse(formula->spelling.text, &formula->value))
    return true;
  evaluator trial = {0};
  formula->value = compile(&trial, &formula->spelling, error);
  mupRelease(trial.handle);
  if (sw_failed(error) || !formula->spelling.variables)
    return !sw_failed(error);

  int count = omp_get_max_threads();
  formula->evaluators = sw_alloc_aligned(count, sizeof(evaluator), error);
  formula->evaluator_count = formula->evaluators ? count : 0;
  return formula->evaluators;
}

sw_formula *sw_formula_create(const char *text, const sw_constants *constants, unsigned allowed,
                              sw_error *error) {
  sw_formula *formula = sw_failed(error) ? NULL : sw_new(sw_formula, 1, error);
  if (!formula)
    return NULL;
  if (sw_spell(text, constants, &formula->spelling, error) &&
      check_variables(formula->spelling.variables, allowed, error) && prepare(formula, error))
    return formula;
  sw_error_prefix(error, "in \"%s\": ", sw_excerpt(text).text);
  sw_formula_free(formula);
  return NULL;
}

void sw_formula_free(sw_formula *formula) {
  if (!formula)
    return;
  for (int k = 0; k < formula->evaluator_count; k++)
    if (formula->evaluators[k].handle)
      mupRelease(formula->evaluators[k].handle);
  free(formula->evaluators);
  free(formula->spelling.text);
  free(formula);
}

/* Thread numbers alone would not do: a caller's own threads all have number 0. */
static evaluator *take_evaluator(const sw_formula *formula) {
  int k = omp_get_thread_num() % formula->evaluator_count;
  while (atomic_exchange_explicit(&formula->evaluators[k].taken, true, memory_order_acquire))
    k = (k + 1) % formula->evaluator_count;
  return &formula->evaluators[k];
}

double sw_formula_at(const sw_formula *formula, const double x[3], double t) {
  unsigned uses = formula->spelling.variables;
  if (!uses)
    return formula->value;
  evaluator *e = take_evaluator(formula);
  for (int k = 0; k < 3; k++)
    if (uses >> k & 1)
      e->variables[k] = x[k];
  e->variables[3] = t;
  double value = e->handle ? mupEval(e->handle) : compile(e, &formula->spelling, &(sw_error){0});
  atomic_store_explicit(&e->taken, false, memory_order_release);
  return value;
}

unsigned sw_formula_uses(const sw_formula *formula) {
  return formula->spelling.variables;
}

const char *sw_formula_text(const sw_formula *formula) {
  return formula->spelling.text;
}

bool sw_formula_check_name(const char *name, sw_error *error) {
  int length = sw_identifier_length(name);
  if (length == 0 || length > MAX_CONSTANT_NAME || name[length])
    return sw_fail(error, SW_BAD_INPUT,
                   "a constant's name has up to %d of a-z, A-Z, 0-9 and _, and no digit first",
                   MAX_CONSTANT_NAME);
  bool taken = !strcmp(name, "pi") || sw_name_matches(name, "and") || sw_name_matches(name, "or");
  for (int k = 0; k < 4; k++)
    taken = taken || !strcmp(name, sw_variable_names[k]);
  return !taken ||
         sw_fail(error, SW_BAD_INPUT, "'%s' has a meaning in formulas: choose another name", name);
}
