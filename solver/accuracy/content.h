/* The frequencies that a run's traces will hold, and when its waves set out. */
#ifndef SW_SOLVER_ACCURACY_CONTENT_H
#define SW_SOLVER_ACCURACY_CONTENT_H

#include "solver/problem/problem.h"

#include <math.h>

enum { SW_BINS_AN_OCTAVE = 8, SW_CONTENT_BINS = 8 * SW_BINS_AN_OCTAVE };

typedef struct {
  double top; /* the angular frequency of the first bin; 0 if nothing is known */
  double shares[SW_CONTENT_BINS]; /* of the traces' square; they add up to 1 */
  double mean;                    /* the root of the mean square of the angular frequency */
  double highest;                 /* of the wavelets' bands, in cycles; 0 without sources */
  double onset;
  double moments; /* the share of the sources that are moment tensors */
  bool pushes;    /* some source has a net impulse, under which a free body drifts */
} sw_content;

static inline double sw_bin_frequency(const sw_content *content, int bin) {
  return content->top * exp2(-(double)bin / SW_BINS_AN_OCTAVE);
}

/* Collective. The problem needs no space. Initial data, forcing and boundary data count if `fields`
 * says so. */
bool sw_content_find(const sw_problem *problem, double duration, bool fields, sw_content *content,
                     sw_error *error);

/* Makes it that of a derivative in time. */
void sw_content_differentiate(sw_content *content, int rates);

#endif
