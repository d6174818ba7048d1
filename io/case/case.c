#include "io/case/case.h"

#include <math.h>
#include <stdio.h>

bool sw_case_field_at(const sw_case_field *field, int dimension, int components, const double x[3],
                      double t, double *values, sw_error *error) {
  for (int a = 0; a < components; a++) {
    if (a < field->count)
      values[a] = sw_formula_at(field->formulas[a], x, t);
    else
      values[a] = a > 0 ? values[0] : 0;
    if (isfinite(values[a]))
      continue;
    sw_short_text when = {""};
    if (field->uses & SW_USES_TIME)
      snprintf(when.text, sizeof when.text, " and t = %.9g", t);
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: %s: the formula is %s at %s%s: look for a division by zero, or a root or "
                   "logarithm of a negative number",
                   field->place, field->key, isnan(values[a]) ? "not a number (NaN)" : "infinite",
                   sw_point_text(x, dimension).text, when.text);
  }
  return true;
}
