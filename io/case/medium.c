#include "io/case/medium.h"

#include "io/case/material.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

typedef struct {
  const sw_case *spec;
  const sw_mesh *mesh;
  int components;
  const int *materials;   /* [label_count] */
  sw_material *constants; /* [material_count]: the values of those that do not vary */
  sw_sponge sponge;
} case_medium;

static bool medium_at(void *context, int32_t label, const double x[3], sw_material *material,
                      sw_error *error) {
  const case_medium *medium = context;
  int index = medium->materials[label], dimension = medium->mesh->dimension;
  double inside[3];
  x = sw_layer_source(&medium->mesh->layer, x, inside);
  if (index == SW_NONE)
    return sw_fail(error, SW_BAD_INPUT, "%s: there is no material at %s",
                   medium->spec->model.materials_place, sw_point_text(x, dimension).text);
  const sw_case_material *given = &medium->spec->materials[index];
  if (!given->uses) {
    size_t n = given->matrix_size ? (size_t)(dimension * medium->components) : 0;
    memcpy(material, &medium->constants[index],
           offsetof(sw_material, matrix) + n * n * sizeof(double));
  } else if (!sw_case_material_at(medium->spec, given, dimension, medium->components, x, material,
                                  error)) {
    return false;
  }
  if (medium->spec->sponge.width > 0)
    material->damping += sw_sponge_damping(&medium->sponge, material, medium->components, x);
  return true;
}

static bool losses_at(void *context, int32_t label, const double x[3], double losses[2],
                      sw_error *error) {
  const case_medium *medium = context;
  return sw_case_losses_at(medium->spec, &medium->spec->materials[medium->materials[label]],
                           medium->mesh->dimension, medium->components,
                           sw_layer_source(&medium->mesh->layer, x, (double[3]){0}), losses, error);
}

static bool poles_at(void *context, int32_t label, const double x[3], sw_pole poles[SW_MAX_POLES],
                     int *count, sw_error *error) {
  const case_medium *medium = context;
  const sw_case_material *given = &medium->spec->materials[medium->materials[label]];
  *count = given->pole_count;
  return sw_case_poles_at(medium->spec, given, medium->mesh->dimension,
                          sw_layer_source(&medium->mesh->layer, x, (double[3]){0}), poles, error);
}

static bool medium_varies(void *context, int32_t label) {
  const case_medium *medium = context;
  int index = medium->materials[label];
  return medium->spec->sponge.width > 0 ||
         (index != SW_NONE && medium->spec->materials[index].uses);
}

static void refine_spacing(const sw_property *property, const double lower[3],
                           const double upper[3], double spacing[3]) {
  for (int i = 0; property->grid && i < 3; i++)
    spacing[i] = fmin(spacing[i], sw_grid_spacing(property->grid, i, lower, upper));
}

static void data_spacing(void *context, int32_t label, const double lower[3], const double upper[3],
                         double spacing[3]) {
  const case_medium *medium = context;
  const sw_case_material *given = &medium->spec->materials[medium->materials[label]];
  spacing[0] = spacing[1] = spacing[2] = INFINITY;
  for (int key = 0; key < SW_MAX_MATERIAL_KEYS; key++)
    refine_spacing(&given->properties[key], lower, upper, spacing);
  for (int k = 0; k < given->matrix_size * given->matrix_size; k++)
    refine_spacing(&given->matrix[k], lower, upper, spacing);
  const sw_mesh *mesh = medium->mesh;
  for (int i = 0; mesh->layer.sides && sw_layer_is_aligned(&mesh->layer) && i < mesh->dimension;
       i++)
    if (lower[i] >= mesh->upper[i] - mesh->layer.slack ||
        upper[i] <= mesh->lower[i] + mesh->layer.slack)
      spacing[i] = INFINITY;
}

bool sw_case_medium(const sw_case *spec, const sw_mesh *mesh, int components, const int *materials,
                    const sw_sponge *sponge, sw_pool *pool, sw_medium *medium, sw_error *error) {
  case_medium *context = sw_pool_new(pool, case_medium, 1, error);
  sw_material *constants = sw_pool_new(pool, sw_material, spec->material_count, error);
  if (!context || !constants)
    return false;
  *context = (case_medium){spec, mesh, components, materials, constants, *sponge};
  *medium = (sw_medium){spec->model.physics,
                        components,
                        context,
                        .at = medium_at,
                        .varies = medium_varies,
                        .spacing = data_spacing,
                        .attenuation = spec->attenuation};
  for (int k = 0; k < spec->material_count; k++) {
    const sw_case_material *given = &spec->materials[k];
    medium->losses = given->has_quality ? losses_at : medium->losses;
    medium->poles = given->pole_count > 0 ? poles_at : medium->poles;
    if (!sw_case_material_fits(spec, given, mesh->dimension, components, error))
      return false;
    if (!given->uses && !sw_case_material_at(spec, given, mesh->dimension, components, mesh->lower,
                                             &constants[k], error))
      return false;
  }
  return true;
}
