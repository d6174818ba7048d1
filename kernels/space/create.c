#include "kernels/space/create.h"

#include "kernels/physics/waves.h"
#include "kernels/space/attenuation.h"
#include "kernels/space/mass.h"
#include "kernels/space/phases.h"
#include "kernels/space/project.h"
#include "kernels/space/responses.h"
#include "kernels/space/sample.h"
#include "kernels/support/blas.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

/* Updates the cell's flags, and `singular`, with the material at each point of its rule. */
static bool survey(const sw_sampler *sampler, sw_space_cell *cell, const sw_material *first,
                   bool *singular, sw_error *error) {
  const sw_space *space = sampler->space;
  const sw_rule *rule = sw_cell_rule(space, sampler->cell);
  for (int q = 0; q < rule->count; q++) {
    sw_mapped_point point;
    sw_material material;
    sw_cell_map_at(&sampler->map, rule->points[q], &point);
    if (!sw_medium_in_cell(&space->medium, space->mesh, sampler->cell, point.x, &material, NULL,
                           error))
      return false;
    cell->uniform = cell->uniform && sw_same_material(space, sampler->cell, first, &material, 0);
    cell->damping_varies |= material.damping != first->damping;
    cell->anisotropic |= material.anisotropic;
    if (!cell->affine && !cell->uniform && !*singular)
      *singular = sw_material_singular(&material, space->mesh->dimension, cell->components);
  }
  return true;
}

static int components_of(const sw_space *space, sw_index cell) {
  const sw_physics *physics = sw_cell_physics(space, cell);
  return physics == space->medium.physics
             ? space->field_components
             : sw_physics_components(physics, space->mesh->dimension, space->field_components);
}

static bool classify(sw_space *space, sw_index c, int degree, sw_error *error) {
  const sw_cell *mesh_cell = &space->mesh->cells[c];
  sw_space_cell *cell = &space->cells[c];
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, c);
  bool fluid = cell->fluid = space->medium.phases && space->medium.phases->fluid[c];
  *cell = (sw_space_cell){.size = (uint16_t)sw_basis_size(mesh_cell->shape, degree),
                          .components = (uint8_t)components_of(space, c),
                          .degree = (uint8_t)degree,
                          .points = (uint8_t)(degree + 1),
                          .affine = sampler.map.affine,
                          .uniform = true,
                          .fluid = fluid};
  sw_sample first;
  if (!sw_sample_cell(&sampler, sw_shapes[mesh_cell->shape].centre, &first, error))
    return false;
  cell->anisotropic = first.material.anisotropic;
  cell->damped = first.material.damping != 0;
  bool singular = !cell->affine &&
                  sw_material_singular(&first.material, space->mesh->dimension, cell->components);
  bool varies = space->medium.varies(space->medium.context, mesh_cell->label);
  if (varies && !survey(&sampler, cell, &first.material, &singular, error))
    return false;
  if (!singular)
    return true;
  cell->points++;
  return !varies || survey(&sampler, cell, &first.material, &singular, error);
}

static bool classify_cells(sw_space *space, const int *degrees, const sw_observer *observer,
                           sw_error *error) {
  const sw_mesh *mesh = space->mesh;
#pragma omp parallel for schedule(dynamic, 256)
  for (sw_index c = 0; c < mesh->cell_count; c++) {
    if (sw_failed(error))
      continue;
    int degree = degrees[mesh->cells[c].label];
    if (degree < 1 || degree > SW_MAX_DEGREE)
      sw_error_set(error, SW_BAD_INPUT, "the degree is %d, but must be from 1 to %d", degree,
                   SW_MAX_DEGREE);
    else
      classify(space, c, degree, error);
    sw_progress(observer, "materials", (double)c / mesh->cell_count);
  }
  return !sw_failed(error);
}

static bool choose_physics(sw_space *space, sw_error *error) {
  const sw_medium *medium = &space->medium;
  space->physics = sw_new(const sw_physics *, space->mesh->label_count + 1, error);
  for (int32_t label = 0; space->physics && label < space->mesh->label_count; label++) {
    space->physics[label] =
        medium->physics_of ? medium->physics_of(medium->context, label) : medium->physics;
    space->mixed |= space->physics[label] != medium->physics;
  }
  space->mixed |= medium->phases != NULL;
  return space->physics != NULL;
}

static bool make_rules(sw_space *space, sw_error *error) {
  for (int shape = 0; shape < SW_SHAPE_COUNT; shape++)
    for (int points = 1; points <= SW_MAX_RULE_POINTS; points++)
      if (sw_shapes[shape].dimension <= space->mesh->dimension &&
          !sw_rule_init(&space->rules[shape][points], shape, points, error))
        return false;
  return true;
}

static bool tabulate(sw_space *space, sw_index c, int points, sw_error *error) {
  const sw_space_cell *cell = &space->cells[c];
  sw_shape shape = space->mesh->cells[c].shape;
  const sw_rule *rule = &space->rules[shape][points];
  double **values = &space->basis_values[shape][cell->degree][points];
  if (*values)
    return true;
  *values = sw_new(double, (int64_t)rule->count * cell->size, error);
  for (int q = 0; *values && q < rule->count; q++)
    sw_basis_at(shape, cell->degree, rule->points[q], *values + q * cell->size, NULL);
  return *values != NULL;
}

static bool project(sw_space *space, const sw_observer *observer, sw_error *error) {
  for (sw_index c = 0; c < space->mesh->cell_count; c++)
    if (!tabulate(space, c, space->cells[c].degree + 1, error))
      return false;
  return sw_project_materials(space, observer, error);
}

static bool describe_cells(sw_space *space, const int *degrees, const sw_condition *conditions,
                           const sw_observer *observer, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  if (space->field_components < 1 || space->field_components > SW_MAX_COMPONENTS)
    return sw_fail(error, SW_BAD_INPUT, "a field has from 1 to %d components, not %d",
                   SW_MAX_COMPONENTS, space->field_components);
  space->cells = sw_new(sw_space_cell, mesh->cell_count + 1, error);
  space->conditions = sw_new(uint8_t, mesh->label_count + 1, error);
  if (!space->cells || !space->conditions || !choose_physics(space, error) ||
      !make_rules(space, error) || !classify_cells(space, degrees, observer, error) ||
      (space->medium.spacing && !project(space, observer, error)))
    return false;
  for (int32_t label = 0; label < mesh->label_count; label++)
    space->conditions[label] = (uint8_t)conditions[label];
  return true;
}

static bool finish_cells(sw_space *space, const sw_observer *observer, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  for (sw_index c = 0; c < mesh->cell_count; c++)
    if (!tabulate(space, c, sw_mass_points(space, c), error) ||
        !tabulate(space, c, sw_error_points(space, c), error))
      return false;
  for (sw_index c = 0; c < mesh->owned_count; c++)
    space->global_unknowns += sw_cell_unknowns(space, c);
  return sw_space_factor_masses(space, observer, error);
}

sw_space *sw_space_create(const sw_mesh *mesh, const sw_medium *medium, const int *degrees,
                          const sw_condition *conditions, const sw_observer *observer,
                          sw_error *error) {
  sw_blas_serial();
  sw_space *space = sw_new(sw_space, 1, error);
  if (space) {
    space->mesh = mesh;
    space->medium = *medium;
    space->field_components = medium->components;
    describe_cells(space, degrees, conditions, observer, error);
  }
  if (sw_comm_agree(mesh->comm, error) && space && sw_survey_responses(space, error))
    finish_cells(space, observer, error);
  if (!sw_comm_agree(mesh->comm, error) || !space) {
    sw_space_free(space);
    return NULL;
  }
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &space->global_unknowns, 1);
  return space;
}

void sw_space_free(sw_space *space) {
  if (!space)
    return;
  for (int shape = 0; shape < SW_SHAPE_COUNT; shape++)
    for (int points = 0; points <= SW_MAX_RULE_POINTS; points++) {
      sw_rule_clear(&space->rules[shape][points]);
      for (int degree = 0; degree <= SW_MAX_DEGREE; degree++)
        free(space->basis_values[shape][degree][points]);
    }
  for (sw_index c = 0; space->projections && c < space->mesh->cell_count; c++)
    free(space->projections[c]);
  free(space->projections);
  if (space->attenuation)
    free(space->attenuation->cells);
  free(space->attenuation);
  free(space->cells);
  free((void *)space->physics);
  free(space->conditions);
  free(space->inverse_mass_roots);
  free(space);
}
