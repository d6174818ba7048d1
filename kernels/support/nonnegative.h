/* Least squares with unknowns that must not be negative, for small fits. */
#ifndef SW_KERNELS_SUPPORT_NONNEGATIVE_H
#define SW_KERNELS_SUPPORT_NONNEGATIVE_H

enum { SW_MAX_FIT_UNKNOWNS = 128 };

/* Minimises |matrix·x - target| over x ≥ 0, and returns that norm. The matrix is stored by rows. */
double sw_fit_nonnegative(int rows, int columns, const double *matrix, const double *target,
                          double *x);

#endif
