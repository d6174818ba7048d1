#include "kernels/space/attenuation.h"

#include "kernels/space/phases.h"

#include <complex.h>
#include <math.h>

static bool is_solid(const sw_space *space, sw_index cell) {
  return sw_cell_physics(space, cell)->stiffness == SW_ELASTIC_STIFFNESS;
}

bool sw_given_losses(const sw_space *space, const sw_cell_map *map, sw_index cell,
                     const double reference[3], double losses[2], sw_error *error) {
  const double depth = 1e-6; /* a jump may lie on a side */
  const sw_medium *medium = &space->medium;
  double inside[3], read[3];
  for (int r = 0; r < 3; r++)
    inside[r] = reference[r] + depth * (sw_shapes[map->shape].centre[r] - reference[r]);
  sw_mapped_point point;
  sw_material material;
  sw_cell_map_at(map, inside, &point);
  if (medium->phases &&
      !sw_medium_in_cell(medium, space->mesh, cell, point.x, &material, read, error))
    return false;
  return medium->losses(medium->context, space->mesh->cells[cell].label,
                        medium->phases ? read : point.x, losses, error);
}

bool sw_split_losses(const sw_space *space, sw_index cell, const sw_material *material,
                     double losses[2], double magnitudes[2]) {
  const sw_attenuation_choice *choice = &space->medium.attenuation;
  double complex central = sw_central_modulus(choice, losses[0]);
  magnitudes[0] = magnitudes[1] = cabs(central);
  if (!is_solid(space, cell) || losses[0] == losses[1])
    return true;
  double bulk = 0, p_wave = 0;
  sw_elastic_moduli(material, space->mesh->dimension, &bulk, &p_wave);
  double complex shear = sw_central_modulus(choice, losses[1]),
                 rest = p_wave * central - (p_wave - bulk) * shear;
  magnitudes[1] = cabs(shear);
  if (!(bulk > 1e-3 * p_wave && creal(rest) > 1e-3 * p_wave))
    return true;
  losses[0] = fmax(cimag(rest), 0) / creal(rest);
  magnitudes[0] = creal(rest) * hypot(1, losses[0]) / bulk;
  return cimag(rest) > -0.05 * p_wave * cimag(central);
}

bool sw_attenuate(const sw_space *space, const sw_cell_map *map, sw_index cell,
                  const double reference[3], sw_material *material, double shares[2],
                  sw_error *error) {
  const sw_cell_losses *own = &space->attenuation->cells[cell];
  double losses[2] = {own->given[0], own->given[1]}, magnitudes[2], factors[2];
  if (!own->active)
    return true;
  if (own->varies && !sw_given_losses(space, map, cell, reference, losses, error))
    return false;
  sw_split_losses(space, cell, material, losses, magnitudes);
  if (!is_solid(space, cell)) {
    shares[0] = sw_relaxing_share(&space->attenuation->scalars, losses[0], factors);
    material->rho *= factors[0] / magnitudes[0];
    return true;
  }
  for (int k = 0; k < 2; k++) {
    double mean = own->means[k];
    double loss = fmin(fmax(mean + own->spreads[k] * (losses[k] - mean), 0.4 * mean), 2 * mean);
    shares[k] = fmin(sw_relaxing_share(&space->attenuation->solids, loss, &factors[k]), own->most);
    factors[k] *= magnitudes[k] * (space->part == SW_RELAXING  ? shares[k]
                                   : space->part == SW_RELAXED ? 1 - shares[k]
                                                               : 1);
  }
  sw_scale_elastic(material, space->mesh->dimension, factors[0], factors[1]);
  return true;
}
