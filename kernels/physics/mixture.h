/* What to average where materials are mixed more finely than a wave can tell.
 *
 * A material is held as a row of numbers in two ways. Both start with ρ and the damping. Its
 * *values* go on with its moduli. Its *parts* go on with the quantities whose averages give the C
 * of thin layers, after Backus: across layers the traction is continuous, so compliances add up,
 * and along them the strain is, so moduli do. */
#ifndef SW_KERNELS_PHYSICS_MIXTURE_H
#define SW_KERNELS_PHYSICS_MIXTURE_H

#include "kernels/physics/physics.h"

/* With M = λ + 2μ: */
typedef enum {
  SW_MIX_SCALAR,  /* values: c. Parts: 1/c, c */
  SW_MIX_CURL,    /* values: c. Parts: 1/c */
  SW_MIX_ELASTIC, /* values: M, μ. Parts: 1/M, 1/μ, μ/M, μ, the bulk modulus of a sheet */
  SW_MIX_MATRIX   /* values: C's lower triangle. Parts: the same, swept if it is layered */
} sw_mixture_kind;

enum {
  SW_ROW_RHO,
  SW_ROW_DAMPING,
  SW_ROW_MODULI,
  SW_MAX_ROW = SW_ROW_MODULI + SW_MAX_GRADIENT * (SW_MAX_GRADIENT + 1) / 2
};

typedef struct {
  sw_mixture_kind kind;
  int dimension, components;
  bool layered;         /* else the parts are only the compliances, or a matrix's own entries */
  double normals[3][3]; /* orthonormal directions across the layers */
  double shares[3];     /* of the layering across each: descending, with sum 1 */
} sw_mixture;

/* For materials like this one, without layers. */
sw_mixture sw_mixture_of(const sw_physics *physics, int dimension, int components,
                         const sw_material *material);

/* The lengths of the rows. */
int sw_mixture_value_count(const sw_mixture *mixture);
int sw_mixture_part_count(const sw_mixture *mixture);

void sw_mixture_values(const sw_mixture *mixture, const sw_material *material, double *values);

/* False if the mixture is layered and the material too nearly singular for that. */
bool sw_mixture_parts(const sw_mixture *mixture, const double *values, double *parts);

void sw_mixture_material(const sw_mixture *mixture, const double *parts, sw_material *material);

/* How far, as a share, a layered isotropic mixture with these parts is from being isotropic. */
double sw_mixture_anisotropy(const sw_mixture *mixture, const double *parts);

/* The moduli that are never negative, and show how stiff a material is: an isotropic one's values,
 * or a matrix's diagonal. Fills in their places among the values, and returns their number. */
int sw_mixture_gauges(const sw_mixture *mixture, int places[SW_MAX_GRADIENT]);

#endif
