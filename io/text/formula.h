/* Formulas in x, y, z, t and named constants, as people type them. */
#ifndef SW_IO_TEXT_FORMULA_H
#define SW_IO_TEXT_FORMULA_H

#include "io/text/symbols.h"
#include "kernels/support/error.h"

typedef struct sw_formula sw_formula;

/* `allowed` is the set of variables that it may use. The constants may be null, and need not
 * outlive the formula. */
sw_formula *sw_formula_create(const char *text, const sw_constants *constants, unsigned allowed,
                              sw_error *error);
void sw_formula_free(sw_formula *formula);

/* May be NaN or infinite. Any threads may call it at once. It ignores variables that it does not
 * use, and x may be null if it uses no coordinate. */
double sw_formula_at(const sw_formula *formula, const double x[3], double t);

/* The set of variables that it uses: none for a constant, which costs nothing to evaluate. */
unsigned sw_formula_uses(const sw_formula *formula);

/* In one spelling, with the constants' values in place of their names. */
const char *sw_formula_text(const sw_formula *formula);

/* Fails unless a constant can have this name. */
bool sw_formula_check_name(const char *name, sw_error *error);

#endif
