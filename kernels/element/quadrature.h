/* Gauss rules on the reference cells. */
#ifndef SW_KERNELS_ELEMENT_QUADRATURE_H
#define SW_KERNELS_ELEMENT_QUADRATURE_H

#include "kernels/element/gauss_table.h"
#include "kernels/element/shape.h"
#include "kernels/support/error.h"

typedef struct {
  int count;
  double (*points)[3]; /* [count], x fastest */
  double *weights;     /* [count], positive, with sum 1 */
} sw_rule;

/* Ascending Gauss points on [0, 1] for the weight (1 - x)^alpha. The weights sum to 1. */
void sw_gauss_points(int count, int alpha, double *points, double *weights);

/* A shape is the unit cube, collapsed. Its measure has the factor (1 - t)^power along each axis. */
int sw_collapse_power(sw_shape shape, int axis);

/* Both in place: from the cube to the shape, and back. */
void sw_collapse(sw_shape shape, double point[3]);
void sw_uncollapse(sw_shape shape, double point[3]);

/* The product rule, collapsed where the shape is, with `points` a direction: exact to degree
 * 2·points - 1. */
bool sw_rule_init(sw_rule *rule, sw_shape shape, int points, sw_error *error);
void sw_rule_clear(sw_rule *rule);

#endif
