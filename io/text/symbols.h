/* The names that a formula may use, beside functions. */
#ifndef SW_IO_TEXT_SYMBOLS_H
#define SW_IO_TEXT_SYMBOLS_H

/* Sets of variables. Bit k is coordinate k. */
enum { SW_USES_X = 1, SW_USES_Y = 2, SW_USES_Z = 4, SW_USES_SPACE = 7, SW_USES_TIME = 8 };

enum { SW_MAX_FORMULA_LENGTH = 4000 };

typedef struct {
  int count;
  const char **names; /* [count] */
  double *values;     /* [count] */
} sw_constants;

#endif
