#include "io/case/mechanism.h"

#include <math.h>

bool sw_mechanism_tensor(const sw_mechanism *fault, int dimension, double tensor[3][3],
                         sw_error *error) {
  if (!(fault->dip >= 0 && fault->dip <= 90))
    return sw_fail(error, SW_BAD_INPUT,
                   "the dip is %g, but must be from 0 to 90 degrees: turn the strike by 180 for a "
                   "fault that dips the other way",
                   fault->dip);
  if (!(fault->moment >= 0 && isfinite(fault->moment)))
    return sw_fail(error, SW_BAD_INPUT, "the moment is %g, but must be finite and not negative",
                   fault->moment);
  double strike = fault->strike * M_PI / 180, dip = fault->dip * M_PI / 180,
         rake = fault->rake * M_PI / 180, seen = 0;
  const double along[3] = {sin(strike), cos(strike), 0};
  const double up_dip[3] = {-cos(dip) * cos(strike), cos(dip) * sin(strike), sin(dip)};
  const double normal[3] = {sin(dip) * cos(strike), -sin(dip) * sin(strike), cos(dip)};
  double slip[3];
  for (int i = 0; i < 3; i++)
    slip[i] = cos(rake) * along[i] + sin(rake) * up_dip[i];
  for (int k = 0; k < dimension * dimension; k++) {
    int i = k / dimension, j = k % dimension, a = i + 1 == dimension ? 2 : i,
        b = j + 1 == dimension ? 2 : j;
    double entry = slip[a] * normal[b] + slip[b] * normal[a];
    tensor[i][j] = fault->moment * entry;
    seen = fmax(seen, fabs(entry));
  }
  return seen > 1e-9 ||
         sw_fail(error, SW_BAD_INPUT,
                 "this fault slips across the mesh's plane, which runs east and up, so it moves "
                 "nothing in it. Use a 3D mesh, or a strike of 0 and a rake of 90");
}

double sw_moment_of_magnitude(double magnitude) {
  return pow(10, 1.5 * magnitude + 9.1);
}

/* The factor is the one that SPECFEM takes. */
sw_wavelet sw_ramp(double half_duration, double middle) {
  return (sw_wavelet){SW_RAMP, .frequency = 1.628 / (M_PI * half_duration), .delay = middle};
}
