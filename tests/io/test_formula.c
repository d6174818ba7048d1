#include "io/text/formula.h"
#include "tests/support/cases.h"

#include <math.h>
#include <string.h>

static const unsigned everything = SW_USES_SPACE | SW_USES_TIME;

static sw_formula *create(const char *text, unsigned allowed, sw_error *error) {
  const char *names[] = {"f0", "T", "low", "E"};
  double values[] = {10, 4, -3, 7e10};
  return sw_formula_create(text, &(sw_constants){4, names, values}, allowed, error);
}

static void formulas_mean_what_they_do_in_c(void **state) {
  (void)state;
  const double x = 0.3, y = -1.7, z = 2.5, t = 0.125;
  const struct {
    const char *text;
    double value;
  } cases[] = {
      {"pi", M_PI},
      {"2*PI + _pi", 3 * M_PI},
      {"1.5d3 + 2D-1 + .5 + 5. + 010", 1500 + 0.2 + 0.5 + 5 + 10},
      {"x**2 + y^3 + z**4", x * x + y * y * y + pow(z, 4)},
      {"-x^2", -x * x},
      {"exp(-(x - 1)**2)", exp(-(x - 1) * (x - 1))},
      {"2^3^2", 512},
      {"2^-x", pow(2, -x)},
      {"x^0 + x^1 + x^-2 + x^0.5", 1 + x + 1 / (x * x) + sqrt(x)},
      {"low^2 - low", 12},
      {"1 - -x + +y", 1 + x + y},
      {"x*-y", x * -y},
      {"1 - 2*x - x/4 - (3 - x)*2", 1 - 2 * x - x / 4 - (3 - x) * 2},
      {"x*x*x*x*x - x*y", pow(x, 5) - x * y},
      {"sin (1) + COS(X)", sin(1) + cos(x)},
      {"pow(z, x) + floor(y) + erf(x) + log(z)", pow(z, x) - 2 + erf(x) + log(z)},
      {"atan2(y, x) + min(x, y, z) + max(x, z)", atan2(y, x) + y + z},
      {"mod(y, 1) + sign(y) + besselj(1, z)", y + 2 - 1 + j1(z)},
      {"if(x < 0, 1, 2) + (y < 0 ? 10 : 20)", 12},
      {"x > 1 ? 1 : y > 1 ? 2 : 3", 3},
      {"(0 < x and x < 1) + (y > 0 || z >= 2.5) + (x != y) + (x == y)", 3},
      {"(0.5 && 1) + (0 || -0.25) + (1e30 and 1e-30) + (x && 0.5) + (0 || 0*x)", 4},
      {"(0.5 && f0/100) ? 3 : 0.5 ? 4 : 5", 3},
      {"(1 || 0 && 0) + (0 && 0 || 1) + (2 == 2 && -x < 0) + (0 && 1 ? 10 : 20)", 23},
      {"log10(1000000.5) + atan2(0.123456, 1e-7)", log10(1000000.5) + atan2(0.123456, 1e-7)},
      {"sin(2*pi*t/T) * F0", sin(2 * M_PI * t / 4) * 10},
      {"E / e", 7e10 / M_E},
      {" x +\n y\t", x + y}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    sw_error error = {0};
    sw_formula *formula = create(cases[k].text, everything, &error);
    assert_ok(formula, &error);
    double value = sw_formula_at(formula, (double[]){x, y, z}, t);
    require(fabs(value - cases[k].value) <= 4e-15 * fabs(cases[k].value), "%s is %.17g, not %.17g",
            cases[k].text, value, cases[k].value);
    sw_formula_free(formula);
  }
}

static void traps_are_refused(void **state) {
  (void)state;
  static const char *const cases[][2] = {{"1,5", "decimals with a point"},
                                         {"2*(1,5)", "decimals with a point"},
                                         {"sin(1,5)", "Too many parameters"},
                                         {"x=7", "cannot assign"},
                                         {"0 < x < 1", "do not chain"},
                                         {"2x", "* is missing"},
                                         {"10 Hz", "no units"},
                                         {"1 000", "no units or spaces"},
                                         {"1.2.3", "is missing"},
                                         {"2(x + 1)", "* is missing"},
                                         {"sine(x)", "Did you mean 'sin'?"},
                                         {"fo", "Did you mean 'f0'?"},
                                         {"x/X", "define X"},
                                         {"sin(x", "never closed"},
                                         {"x)", "has no ("},
                                         {"x +", "ends where"},
                                         {"", "ends where"},
                                         {"x * / 2", "Unexpected"},
                                         {"x ? 1", "else"},
                                         {"x && || 1", "missing before ||"},
                                         {"1e999", "too large"},
                                         {"5 % 2", "from '% 2' on"},
                                         {"x*t", "cannot depend on t"}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    sw_error error = {0};
    require(!create(cases[k][0], SW_USES_SPACE, &error), "%s was accepted", cases[k][0]);
    assert_error(&error, SW_BAD_INPUT, cases[k][1]);
  }
}

static void length_and_nesting_have_limits(void **state) {
  (void)state;
  char text[SW_MAX_FORMULA_LENGTH + 2] = {0};
  sw_error deep = {0}, lengthy = {0};
  memset(text, '(', 200);
  assert_null(create(text, 0, &deep));
  assert_error(&deep, SW_BAD_INPUT, "limit of 100");
  memset(text, '1', sizeof text - 1);
  assert_null(create(text, 0, &lengthy));
  assert_error(&lengthy, SW_BAD_INPUT, "limit of 4000");
}

/* A letter that stands for a long negative number makes the longest text for muParser. */
static void formulas_at_the_limits_are_read(void **state) {
  (void)state;
  const char *names[] = {"a"};
  double values[3] = {-1e-100 / 3};
  char text[SW_MAX_FORMULA_LENGTH + 1] = "+x";
  for (int k = 2; k < SW_MAX_FORMULA_LENGTH; k += 2)
    memcpy(text + k, "+a", sizeof "+a");
  sw_error error = {0};
  sw_formula *sum = sw_formula_create(text, &(sw_constants){1, names, values}, everything, &error);
  assert_ok(sum, &error);
  assert_near(sw_formula_at(sum, values, 0) / values[0], SW_MAX_FORMULA_LENGTH / 2.0, 1e-9);
  sw_formula_free(sum);

  char *end = text;
  for (int k = 0; k < 100; k++)
    end = stpcpy(end, "x+abs(");
  *end++ = 'x';
  memset(end, ')', 100);
  end[100] = '\0';
  sw_formula *nested = create(text, everything, &error);
  assert_ok(nested, &error);
  assert_near(sw_formula_at(nested, (double[]){2, 0, 0}, 0), 202, 0);
  sw_formula_free(nested);
}

static void a_formula_tells_what_it_uses_and_passes_nan_on(void **state) {
  (void)state;
  sw_error error = {0};
  sw_formula *formula = create("max(0, sqrt(y)) * exp(t) / T", everything, &error);
  assert_ok(formula, &error);
  assert_int_equal(sw_formula_uses(formula), SW_USES_Y | SW_USES_TIME);
  assert_true(isnan(sw_formula_at(formula, (double[]){0, -1, 0}, 0)));
  sw_formula_free(formula);
}

static void more_threads_than_expected_get_their_own_values(void **state) {
  (void)state;
  sw_error error = {0};
  sw_formula *formula = create("floor(x) + 2*floor(t)", everything, &error);
  assert_ok(formula, &error);
  int wrong = 0;
#pragma omp parallel for num_threads(4) reduction(+ : wrong)
  for (int k = 0; k < 200000; k++)
    wrong += sw_formula_at(formula, (double[]){k, 0, 0}, k) != 3.0 * k;
  assert_int_equal(wrong, 0);
  sw_formula_free(formula);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(formulas_mean_what_they_do_in_c),
      cmocka_unit_test(traps_are_refused),
      cmocka_unit_test(formulas_at_the_limits_are_read),
      cmocka_unit_test(length_and_nesting_have_limits),
      cmocka_unit_test(a_formula_tells_what_it_uses_and_passes_nan_on),
      cmocka_unit_test(more_threads_than_expected_get_their_own_values)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
