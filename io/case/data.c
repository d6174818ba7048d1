#include "io/case/data.h"

#include "io/text/product.h"

typedef struct {
  sw_data data;
  sw_case_field field;
  int dimension, components;
} bound_field;

static bool field_at(const void *context, const double x[3], double t, double *values,
                     sw_error *error) {
  const bound_field *bound = context;
  return sw_case_field_at(&bound->field, bound->dimension, bound->components, x, t, values, error);
}

static void release_formula(void *formula) {
  sw_formula_free(formula);
}

/* Gives the two factors their formulas, if each component is written as a product. */
static bool separate(const bound_field *whole, bound_field factors[2], sw_pool *pool,
                     sw_error *error) {
  for (int a = 0; a < whole->components; a++) {
    sw_formula *parts[2];
    if (!sw_formula_separate(whole->field.formulas[whole->field.list ? a : 0], &parts[0],
                             &parts[1]))
      return false;
    for (int k = 0; k < 2; k++) {
      factors[k].field.formulas[a] = sw_pool_keep(pool, parts[k], release_formula, error);
      factors[k].field.count = a + 1;
    }
  }
  return true;
}

const sw_data *sw_case_data(const sw_case_field *field, int dimension, int components,
                            sw_pool *pool, sw_error *error) {
  enum { WHOLE, PATTERN, SIGNAL, COUNT };
  bound_field *bound = field->count ? sw_pool_new(pool, bound_field, COUNT, error) : NULL;
  if (!bound)
    return NULL;
  for (int k = 0; k < COUNT; k++)
    bound[k] = (bound_field){{.at = field_at, .context = &bound[k]}, *field, dimension, components};
  if (separate(&bound[WHOLE], &bound[PATTERN], pool, error)) {
    bound[WHOLE].data.pattern = &bound[PATTERN].data;
    bound[WHOLE].data.signal = &bound[SIGNAL].data;
  }
  return sw_failed(error) ? NULL : &bound[WHOLE].data;
}
