#include "solver/incident/stratum.h"

#include "kernels/space/attenuation.h"
#include "kernels/space/phases.h"

#include <math.h>

bool sw_stratum_at(const sw_space *space, sw_index cell, const double reference[3],
                   sw_stratum *stratum, sw_error *error) {
  const sw_medium *medium = &space->medium;
  sw_cell_map map;
  sw_mapped_point point;
  sw_material material;
  double shares[2] = {0, 0};
  int count = 0;
  sw_cell_map_init(&map, space->mesh, cell);
  sw_cell_map_at(&map, reference, &point);
  if (!sw_medium_in_cell(medium, space->mesh, cell, point.x, &material, NULL, error) ||
      (space->attenuation && !sw_attenuate(space, &map, cell, reference, &material, shares, error)))
    return false;
  *stratum = (sw_stratum){material.rho,
                          material.damping,
                          material.direct,
                          material.transposed,
                          material.trace,
                          {shares[0], shares[1]},
                          space->cells[cell].fluid,
                          .anisotropic = material.anisotropic};
  return !medium->poles || medium->poles(medium->context, space->mesh->cells[cell].label, point.x,
                                         stratum->poles, &count, error);
}

double sw_strata_differ(const sw_stratum *a, const sw_stratum *b) {
  const double *first = (const double *)a, *second = (const double *)b;
  double most = 0;
  for (int k = 0; k < SW_STRATUM_NUMBERS; k++)
    if (first[k] != second[k])
      most = fmax(most, fabs(first[k] - second[k]) / fmax(fabs(first[k]), fabs(second[k])));
  return most;
}

bool sw_stratum_is_lossless(const sw_stratum *stratum) {
  bool lossless = stratum->damping == 0 && stratum->relaxing[0] == 0 && stratum->relaxing[1] == 0;
  for (int k = 0; k < SW_MAX_POLES; k++)
    lossless &= stratum->poles[k].weight == 0;
  return lossless;
}

static double complex relaxed(const sw_relaxation *law, double complex s) {
  double complex sum = 0;
  for (int l = 0; l < law->count; l++)
    sum += law->weights[l] * law->rates[l] / (law->rates[l] + s);
  return sum;
}

static bool is_solid(const sw_space *space) {
  return space->medium.physics->stiffness == SW_ELASTIC_STIFFNESS;
}

static void find_moduli(const sw_space *space, const sw_stratum *own, double complex s,
                        sw_stratum_waves *found) {
  const sw_attenuation *attenuation = space->attenuation;
  double complex rho = own->rho * (1 + own->damping / s);
  for (const sw_pole *pole = own->poles; pole < own->poles + SW_MAX_POLES; pole++)
    rho += pole->weight > 0 ? pole->weight * sw_branch_admittance(&pole->branch, -I * s) / s : 0;
  if (attenuation && (own->fluid > 0 || !is_solid(space)))
    rho += own->rho * own->relaxing[0] * relaxed(&attenuation->scalars, s);
  *found = (sw_stratum_waves){rho, own->direct, own->transposed, own->trace, .count = 0};
  if (!is_solid(space))
    return;
  double complex bulk = own->trace + 2 * own->direct / space->mesh->dimension, shear = own->direct;
  if (own->fluid > 0) {
    bulk = 1 / rho;
    shear = 0;
    found->rho = 1 / own->direct;
  } else if (attenuation) {
    found->relaxed = relaxed(&attenuation->solids, s);
    bulk *= 1 - own->relaxing[0] * found->relaxed;
    shear *= 1 - own->relaxing[1] * found->relaxed;
  }
  found->direct = found->transposed = shear != 0 ? shear : 1e-10 * cabs(bulk) * I;
  found->trace = bulk - 2 * shear / space->mesh->dimension;
}

typedef enum { LENGTHWISE, SAGITTAL, ACROSS, SCALAR } wave_kind;

static sw_plane_wave wave_of(const sw_wave_frame *frame, wave_kind kind, double complex square,
                             double complex s, int way) {
  double complex rest = square - frame->slowness * frame->slowness, speed = 1 / csqrt(square);
  rest = cabs(rest) < 1e-12 * cabs(square) ? 1e-12 * square : rest; /* at a critical angle */
  sw_plane_wave wave = {.rise = way * csqrt(s * s * rest) / s, .shown = true};
  for (int i = 0; i < 3; i++) {
    wave.slowness[i] = frame->slowness * frame->along[i] + wave.rise * frame->axis[i];
    const double complex kinds[] = {
        speed * wave.slowness[i],
        speed * (wave.rise * frame->along[i] - frame->slowness * frame->axis[i]), frame->across[i],
        i == 0};
    wave.polarization[i] = kinds[kind];
  }
  return wave;
}

void sw_find_waves(const sw_space *space, const sw_stratum *stratum, const sw_wave_frame *frame,
                   double complex s, sw_stratum_waves *found) {
  find_moduli(space, stratum, s, found);
  bool vector = space->medium.physics->field == SW_VECTOR_FIELD;
  int first = !vector ? SCALAR : is_solid(space) ? LENGTHWISE : SAGITTAL;
  found->count = vector ? space->mesh->dimension - first : 1;
  for (int k = 0; k < 2 * found->count; k++) {
    wave_kind kind = (wave_kind)(first + k % found->count);
    double complex modulus =
        kind == LENGTHWISE ? found->direct + found->transposed + found->trace : found->direct;
    found->waves[k] = wave_of(frame, kind, found->rho / modulus, s, k < found->count ? 1 : -1);
    found->waves[k].shown = kind == LENGTHWISE || (stratum->fluid == 0 && stratum->direct != 0);
  }
}

void sw_wave_stress(const sw_space *space, const sw_stratum_waves *stratum,
                    const sw_plane_wave *wave, double complex stress[3][3]) {
  double complex dilation = 0;
  for (int i = 0; i < 3; i++)
    dilation += wave->slowness[i] * wave->polarization[i];
  for (int i = 0; i < 3; i++)
    for (int a = 0; a < 3; a++) {
      stress[i][a] = stratum->direct * wave->slowness[i] * wave->polarization[a];
      if (space->medium.physics->field == SW_VECTOR_FIELD)
        stress[i][a] += stratum->transposed * wave->slowness[a] * wave->polarization[i] +
                        (i == a) * stratum->trace * dilation;
    }
}
