/* The functions that formulas can call. */
#ifndef SW_IO_TEXT_FUNCTIONS_H
#define SW_IO_TEXT_FUNCTIONS_H

/* One of the pointers is set, by the number of arguments. */
typedef struct {
  const char *name;
  double (*one)(double);
  double (*two)(double, double);
  double (*three)(double, double, double);
  double (*many)(const double *, int);
} sw_formula_function;

enum { SW_FUNCTION_COUNT = 35 };
extern const sw_formula_function sw_formula_functions[SW_FUNCTION_COUNT];

#endif
