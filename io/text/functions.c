#include "io/text/functions.h"

#include <math.h>

/* These pass NaN on, so that it is reported rather than hidden. */

static double sign(double a) {
  return isnan(a) ? a : (a > 0) - (a < 0);
}

static double choose(double condition, double then, double otherwise) {
  if (isnan(condition))
    return condition;
  return condition != 0 ? then : otherwise;
}

static double smallest(const double *values, int count) {
  double result = INFINITY;
  for (int k = 0; k < count; k++)
    if (values[k] < result || isnan(values[k]))
      result = values[k];
  return result;
}

static double largest(const double *values, int count) {
  double result = -INFINITY;
  for (int k = 0; k < count; k++)
    if (values[k] > result || isnan(values[k]))
      result = values[k];
  return result;
}

/* With the divisor's sign, so that a pattern repeats across zero. */
static double modulo(double a, double b) {
  return a - b * floor(a / b);
}

static double bessel(double order, double a) {
  return order == rint(order) && fabs(order) <= 1000 ? jn((int)order, a) : NAN;
}

const sw_formula_function sw_formula_functions[] = {
    {"sin", .one = sin},      {"cos", .one = cos},        {"tan", .one = tan},
    {"asin", .one = asin},    {"acos", .one = acos},      {"atan", .one = atan},
    {"atan2", .two = atan2},  {"sinh", .one = sinh},      {"cosh", .one = cosh},
    {"tanh", .one = tanh},    {"asinh", .one = asinh},    {"acosh", .one = acosh},
    {"atanh", .one = atanh},  {"exp", .one = exp},        {"log", .one = log},
    {"ln", .one = log},       {"log2", .one = log2},      {"log10", .one = log10},
    {"sqrt", .one = sqrt},    {"cbrt", .one = cbrt},      {"pow", .two = pow},
    {"hypot", .two = hypot},  {"abs", .one = fabs},       {"sign", .one = sign},
    {"floor", .one = floor},  {"ceil", .one = ceil},      {"round", .one = round},
    {"rint", .one = rint},    {"mod", .two = modulo},     {"erf", .one = erf},
    {"erfc", .one = erfc},    {"besselj", .two = bessel}, {"min", .many = smallest},
    {"max", .many = largest}, {"if", .three = choose}};
