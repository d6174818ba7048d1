/* Earthquakes as sources. The last axis points up; x points east, and in 3D y north. */
#ifndef SW_IO_CASE_MECHANISM_H
#define SW_IO_CASE_MECHANISM_H

#include "io/case/case.h"

/* Angles in degrees, as Aki and Richards have them. */
typedef struct {
  double strike, dip, rake, moment;
} sw_mechanism;

/* In 2D, the part that lies in the section. Fails without naming a place. */
bool sw_mechanism_tensor(const sw_mechanism *fault, int dimension, double tensor[3][3],
                         sw_error *error);

/* In newton metres. */
double sw_moment_of_magnitude(double magnitude);

/* In half durations, how long before its middle a ramp is 0 to ten digits. */
#define SW_RAMP_LEAD 3.0

/* A smooth step from 0 to 1 about `middle`, whose rate is the Gaussian that stands for a triangle
 * of this half duration. */
sw_wavelet sw_ramp(double half_duration, double middle);

/* One source of a file, which has no wavelet yet. */
typedef struct {
  sw_source source;
  sw_case_source lists;
  double delay, half_duration;
} sw_listed_source;

#endif
