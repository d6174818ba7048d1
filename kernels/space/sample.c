#include "kernels/space/sample.h"

#include "kernels/space/attenuation.h"
#include "kernels/space/phases.h"
#include "kernels/space/projection.h"

#include <math.h>

void sw_sampler_init(sw_sampler *sampler, const sw_space *space, sw_index cell) {
  sampler->space = space;
  sampler->cell = cell;
  sw_cell_map_init(&sampler->map, space->mesh, cell);
}

void sw_sample_geometry(const sw_cell_map *map, int side, const double reference[3],
                        sw_sample *sample) {
  const sw_shape_info *shape = &sw_shapes[map->shape];
  sw_cell_map_at(map, reference, &sample->at);
  sample->volume = fabs(sample->at.determinant) * shape->measure;
  if (side == SW_NONE)
    return;
  /* Nanson's formula. The reference normal's length makes this one's length ν. */
  double *n = sample->normal;
  for (int i = 0; i < 3; i++) {
    n[i] = 0;
    for (int r = 0; r < 3; r++)
      n[i] += shape->sides[side].normal[r] * sample->at.inverse[r][i];
  }
  double nu = sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
  for (int i = 0; i < 3; i++)
    n[i] /= nu;
  sample->area = nu * sample->volume;
}

static bool near(double a, double b, double share) {
  return fabs(a - b) <= share * fabs(a);
}

bool sw_same_material(const sw_space *space, sw_index cell, const sw_material *a,
                      const sw_material *b, double share) {
  if (a->anisotropic != b->anisotropic || !near(a->rho, b->rho, share))
    return false;
  if (!a->anisotropic)
    return near(a->direct, b->direct, share) && near(a->transposed, b->transposed, share) &&
           near(a->trace, b->trace, share);
  int size = space->mesh->dimension * sw_cell_components(space, cell);
  for (int i = 0; i < size * size; i++)
    if (!near(a->matrix[i], b->matrix[i], share))
      return false;
  return true;
}

static bool material_at(const sw_sampler *sampler, const double x[3], sw_material *material,
                        sw_error *error) {
  const sw_space *space = sampler->space;
  return sw_medium_in_cell(&space->medium, space->mesh, sampler->cell, x, material, NULL, error);
}

/* A uniform cell's formula may differ between its points, so one of them stands for all. */
static bool uniform_material(const sw_sampler *sampler, sw_sample *sample, sw_error *error) {
  sw_mapped_point first;
  sw_cell_map_at(&sampler->map, sw_cell_rule(sampler->space, sampler->cell)->points[0], &first);
  return material_at(sampler, first.x, &sample->material, error);
}

static bool sample_inside(const sw_sampler *sampler, const double reference[3], sw_sample *sample,
                          sw_error *error) {
  const sw_space_cell *cell = &sampler->space->cells[sampler->cell];
  sw_sample_geometry(&sampler->map, SW_NONE, reference, sample);
  if (cell->uniform && !cell->damping_varies)
    return uniform_material(sampler, sample, error);
  const sw_projection *projection = sw_cell_projection(sampler->space, sampler->cell);
  if (projection)
    sw_projection_at(projection, reference, &sample->material);
  else if (!material_at(sampler, sample->at.x, &sample->material, error))
    return false;
  double damping = sample->material.damping;
  if (cell->uniform && !uniform_material(sampler, sample, error))
    return false;
  sample->material.damping = damping;
  return true;
}

static bool sample_on_side(const sw_sampler *sampler, int side, const double reference[3],
                           sw_sample *sample, sw_error *error) {
  /* The depth is beyond the rounding of a mesh file; no smooth material jumps so much over it. */
  const double depth = 1e-6;
  const double jump = 1e-4;
  sw_sample_geometry(&sampler->map, side, reference, sample);
  if (sampler->space->cells[sampler->cell].uniform)
    return uniform_material(sampler, sample, error);
  const sw_projection *projection = sw_cell_projection(sampler->space, sampler->cell);
  if (projection) {
    sw_projection_at(projection, reference, &sample->material);
    return true;
  }

  const double *centre = sw_shapes[sampler->map.shape].centre;
  double inside[3];
  for (int i = 0; i < 3; i++) {
    inside[i] = sample->at.x[i];
    for (int r = 0; r < 3; r++)
      inside[i] += depth * sample->at.jacobian[i][r] * (centre[r] - reference[r]);
  }
  sw_material inner;
  if (!material_at(sampler, inside, &inner, error))
    return false;
  sw_error on_side; /* not zeroed: the message is long, and nobody reads it */
  on_side.status = SW_OK;
  if (!material_at(sampler, sample->at.x, &sample->material, &on_side) ||
      !sw_same_material(sampler->space, sampler->cell, &inner, &sample->material, jump))
    sample->material = inner;
  return true;
}

static bool attenuate(const sw_sampler *sampler, const double reference[3], sw_sample *sample,
                      sw_error *error) {
  sample->relaxing[0] = sample->relaxing[1] = 0;
  return !sampler->space->attenuation ||
         sw_attenuate(sampler->space, &sampler->map, sampler->cell, reference, &sample->material,
                      sample->relaxing, error);
}

bool sw_sample_cell(const sw_sampler *sampler, const double reference[3], sw_sample *sample,
                    sw_error *error) {
  return sample_inside(sampler, reference, sample, error) &&
         attenuate(sampler, reference, sample, error);
}

bool sw_sample_side(const sw_sampler *sampler, int side, const double reference[3],
                    sw_sample *sample, sw_error *error) {
  return sample_on_side(sampler, side, reference, sample, error) &&
         attenuate(sampler, reference, sample, error);
}
