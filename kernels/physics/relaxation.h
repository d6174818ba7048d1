/* A constant Q over a band, from a few mechanisms. A loss is 1/Q. Fields go as exp(iωt), and
 *
 *     a modulus is     unrelaxed·(1 - share·φ),
 *     a compliance is  unrelaxed·(1 + share·φ),    φ = Σ weight·rate / (rate + iω).
 *
 * All materials have the same φ, and differ in their share. The law that is fitted is
 * Kjartansson's, in which the modulus goes as a power of iω. */
#ifndef SW_KERNELS_PHYSICS_RELAXATION_H
#define SW_KERNELS_PHYSICS_RELAXATION_H

#include <stdbool.h>

enum { SW_MAX_MECHANISMS = 8 };

/* Frequencies are in cycles. */
typedef struct {
  double band[2];
  double reference; /* where the materials' speeds are phase speeds */
  int mechanisms;
  const char *place;
} sw_attenuation_choice;

typedef struct {
  int count;
  double rates[SW_MAX_MECHANISMS], weights[SW_MAX_MECHANISMS]; /* the weights add up to 1 */
  double sign;           /* 1 for a modulus, -1 for a compliance */
  double _Complex ideal; /* what φ would be at the band's centre if the fit were perfect */
} sw_relaxation;

/* The fit is best for this loss. */
sw_relaxation sw_relaxation_fit(const sw_attenuation_choice *choice, double loss, bool compliance);

/* The modulus at the band's centre, over density times the speed squared. */
double _Complex sw_central_modulus(const sw_attenuation_choice *choice, double loss);

/* For this loss. `unrelaxed` is over the magnitude at the band's centre. */
double sw_relaxing_share(const sw_relaxation *law, double loss, double *unrelaxed);

/* The largest relative error in Q over the band. */
double sw_relaxation_misfit(const sw_relaxation *law, const sw_attenuation_choice *choice,
                            double loss);

/* The fewest mechanisms that keep that within a tolerance, or else the most. */
int sw_mechanisms_for(sw_attenuation_choice choice, double tolerance);

/* What the trapezoidal rule relaxes within the same step, over all that relaxes. */
double sw_instant_share(const sw_relaxation *law, double step);

#endif
