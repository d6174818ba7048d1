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
  bool sponge_sides[6];
} case_medium;

/* Of the fastest wave along an axis; for an anisotropic material, close to it. */
static double speed_along(const case_medium *medium, const sw_material *material, int axis) {
  double modulus = material->direct + fmax(0, material->transposed + material->trace);
  int m = medium->components, n = medium->mesh->dimension * m;
  for (int r = axis * m; material->anisotropic && r < (axis + 1) * m; r++)
    modulus = fmax(modulus, material->matrix[r * n + r]);
  return sqrt(modulus / material->rho);
}

/* σ grows as the square of the depth, and ∫σ/c over the layer is `strength`. */
static double sponge_damping(const case_medium *medium, const sw_material *material,
                             const double x[3]) {
  const sw_case_sponge *sponge = &medium->spec->sponge;
  double damping = 0;
  for (int side = 0; side < 2 * medium->mesh->dimension; side++) {
    int axis = side / 2;
    double distance =
        side % 2 ? medium->mesh->upper[axis] - x[axis] : x[axis] - medium->mesh->lower[axis];
    if (!medium->sponge_sides[side] || distance >= sponge->width)
      continue;
    double depth = 1 - distance / sponge->width;
    damping += 3 * sponge->strength * depth * depth * speed_along(medium, material, axis);
  }
  return damping / sponge->width;
}

static bool medium_at(void *context, int32_t label, const double x[3], sw_material *material,
                      sw_error *error) {
  const case_medium *medium = context;
  int index = medium->materials[label], dimension = medium->mesh->dimension;
  if (index == SW_NONE)
    return sw_fail(error, SW_BAD_INPUT, "%s: there is no material at %s",
                   medium->spec->materials_place, sw_point_text(x, dimension).text);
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
    material->damping += sponge_damping(medium, material, x);
  return true;
}

static bool medium_varies(void *context, int32_t label) {
  const case_medium *medium = context;
  int index = medium->materials[label];
  return medium->spec->sponge.width > 0 ||
         (index != SW_NONE && medium->spec->materials[index].uses);
}

static bool place_sponge(case_medium *medium, sw_error *error) {
  const sw_case_sponge *sponge = &medium->spec->sponge;
  for (int axis = 0; axis < 3; axis++) {
    bool exists = axis < medium->mesh->dimension, *sides = &medium->sponge_sides[2 * axis];
    for (int end = 0; end < 2; end++)
      sides[end] = sponge->sides[2 * axis + end] ||
                   (sponge->all && exists && !medium->spec->mesh.periodic[axis]);
    int layers = sides[0] + sides[1];
    double extent = medium->mesh->upper[axis] - medium->mesh->lower[axis];
    if (layers > 0 && !exists)
      return sw_fail(error, SW_BAD_INPUT, "%s: sponge.sides: a %dD mesh has no sides along %c",
                     sponge->place, medium->mesh->dimension, 'x' + axis);
    if (layers > 0 && layers * sponge->width >= extent)
      return sw_fail(error, SW_BAD_INPUT,
                     "%s: sponge.width: %g fills the mesh, which is %g long in %c. The sponge lies "
                     "inside the mesh: make it thinner, or the mesh larger",
                     sponge->place, sponge->width, extent, 'x' + axis);
  }
  return true;
}

bool sw_case_medium(const sw_case *spec, const sw_mesh *mesh, int components, const int *materials,
                    sw_pool *pool, sw_medium *medium, sw_error *error) {
  case_medium *context = sw_pool_new(pool, case_medium, 1, error);
  sw_material *constants = sw_pool_new(pool, sw_material, spec->material_count, error);
  if (!context || !constants)
    return false;
  *context = (case_medium){spec, mesh, components, materials, constants, {false}};
  *medium = (sw_medium){spec->physics, components, medium_at, medium_varies, context};
  for (int k = 0; k < spec->material_count; k++) {
    const sw_case_material *given = &spec->materials[k];
    if (!sw_case_material_fits(spec, given, mesh->dimension, components, error))
      return false;
    if (!given->uses && !sw_case_material_at(spec, given, mesh->dimension, components, mesh->lower,
                                             &constants[k], error))
      return false;
  }
  return place_sponge(context, error);
}
