#include "io/text/product.h"
#include "tests/support/check.h"

#include <math.h>

static void check_form(const char *text, bool is_product) {
  sw_error error = {0};
  sw_formula *whole = sw_formula_create(text, NULL, SW_USES_SPACE | SW_USES_TIME, &error);
  assert_ok(whole, &error);
  sw_formula *in_space = NULL;
  sw_formula *in_time = NULL;
  require(sw_formula_separate(whole, &in_space, &in_time) == is_product, "%s", text);
  if (is_product) {
    const double x[3] = {0.3, 0.7, 1.1};
    double expected = sw_formula_at(whole, x, 0.4);
    assert_near(sw_formula_at(in_space, x, NAN) * sw_formula_at(in_time, NULL, 0.4), expected,
                1e-14 * fabs(expected));
  }
  sw_formula_free(in_space);
  sw_formula_free(in_time);
  sw_formula_free(whole);
}

static void products_are_split(void **state) {
  (void)state;
  const char *texts[] = {
      "2",       "x + y",    "1 - t",          "-x^2*t",    "x/t/y*z",
      "x*-t^2",  "1e-3*t*x", "t*(x - 1)*2e+5", "x**2*t**3", "sin(pi*x)*cos(t + 1)",
      "x/(1+t)", "(x<1)*t"};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
    check_form(texts[i], true);
}

static void other_forms_are_not(void **state) {
  (void)state;
  const char *texts[] = {"x + t",   "x*t + 1",   "1 - x*t",     "sin(x*t)",   "x^t",
                         "x*t < 1", "2*x < t*2", "x ? t*2 : 1", "x*2 and t*2"};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
    check_form(texts[i], false);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(products_are_split),
                                     cmocka_unit_test(other_forms_are_not)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
