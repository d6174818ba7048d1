/* Formulas that are a function of space times a function of time. */
#ifndef SW_IO_TEXT_PRODUCT_H
#define SW_IO_TEXT_PRODUCT_H

#include "io/text/formula.h"

/* Makes the two factors of a formula that is written as such a product, like sin(x)*cos(t)/2.
 * Returns false, with both null, for any other. */
bool sw_formula_separate(const sw_formula *formula, sw_formula **in_space, sw_formula **in_time);

#endif
