#include "estimators/bound.h"
#include "estimators/penalties.h"
#include "kernels/mesh/groups.h"
#include "kernels/space/create.h"
#include "kernels/support/intern.h"
#include "kernels/support/memory.h"
#include "solver/api/array_mesh.h"
#include "solver/api/status.h"

#include <stdlib.h>
#include <string.h>

static const double DEFAULT_FACTOR = 1.1;

/* By sipwave_physics: the keys of a material's numbers. Those of a matrix follow them. */
static const struct {
  const sw_physics *physics;
  int key_count;
  const char *keys[3];
} released[] = {{&sw_acoustic, 2, {"density", "velocity"}},
                {&sw_elastic, 3, {"density", "lambda", "mu"}},
                {&sw_maxwell, 2, {"permittivity", "permeability"}},
                {&sw_general, 1, {"mass"}}};

/* Cells of one degree and material share a label, so that congruent ones share their estimates. */
typedef struct {
  const sipwave_mesh *arrays;
  int components, number_count; /* of a material */
  int keys[3];                  /* of its first numbers */
  int32_t first_label;
  sw_intern kinds; /* by label from the first: the degree, and then the material's numbers */
} cell_kinds;

static const double *kind_of(const cell_kinds *all, int32_t label) {
  return (const double *)all->kinds.keys +
         (int64_t)(label - all->first_label) * (1 + all->number_count);
}

static bool fill_material(const cell_kinds *all, const double *numbers, sw_material *material) {
  const sw_physics *physics = released[all->arrays->physics].physics;
  int key_count = released[all->arrays->physics].key_count;
  sw_material_values given = {.dimension = all->arrays->dimension};
  for (int k = 0; k < key_count; k++)
    given.values[all->keys[k]] = numbers[k];
  sw_material_fault fault;
  bool made = sw_physics_material(physics, &given, material, &fault);
  material->anisotropic = all->number_count > key_count;
  memcpy(material->matrix, numbers + key_count,
         (size_t)(all->number_count - key_count) * sizeof *numbers);
  return made;
}

static bool material_at(void *context, int32_t label, const double x[3], sw_material *material,
                        sw_error *error) {
  (void)x;
  (void)error;
  fill_material(context, kind_of(context, label) + 1, material);
  return true;
}

static bool never_varies(void *context, int32_t label) {
  (void)context;
  (void)label;
  return false;
}

static bool check_material(const cell_kinds *all, const double *numbers, int64_t cell,
                           sw_error *error) {
  sw_material material;
  bool finite =
      fill_material(all, numbers, &material) && isfinite(material.rho) && isfinite(material.direct);
  for (int i = 0; i < all->number_count; i++)
    finite = finite && isfinite(numbers[i]);
  return (finite && material.rho > 0 &&
          sw_material_semidefinite(&material, all->arrays->dimension, all->components)) ||
         sw_fail(error, SW_BAD_INPUT,
                 "the material of cell %lld must be finite, with a positive ρ and a symmetric, "
                 "semidefinite C",
                 (long long)cell);
}

static bool check_choices(cell_kinds *all, sw_error *error) {
  const sipwave_mesh *arrays = all->arrays;
  if ((unsigned)arrays->physics > SIPWAVE_GENERAL || (unsigned)arrays->method > SIPWAVE_GRADIENT)
    return sw_fail(error, SW_BAD_INPUT, "`physics` or `method` is none of those in sipwave.h");
  const sw_physics *physics = released[arrays->physics].physics;
  if (physics->against_lines && arrays->dimension == 1)
    return sw_fail(error, SW_BAD_INPUT, "%s's equations need 2 or 3 dimensions", physics->title);
  if (arrays->factor != 0 && !(arrays->factor >= 1 && isfinite(arrays->factor)))
    return sw_fail(error, SW_BAD_INPUT, "`factor` is %g, but the proof needs at least 1",
                   arrays->factor);
  if (arrays->material_count != 1 && arrays->material_count != arrays->cell_count)
    return sw_fail(error, SW_BAD_INPUT, "`material_count` must be 1 or `cell_count`");
  all->components = sw_physics_components(physics, arrays->dimension, arrays->components);
  if (all->components < 1 || all->components > SW_MAX_COMPONENTS)
    return sw_fail(error, SW_BAD_INPUT, "`components` is %d, but must be from 1 to %d",
                   all->components, SW_MAX_COMPONENTS);
  int size = arrays->dimension * all->components;
  for (; all->number_count < released[arrays->physics].key_count; all->number_count++)
    all->keys[all->number_count] =
        sw_physics_key(physics, released[arrays->physics].keys[all->number_count]);
  all->number_count += physics->field == SW_FREE_COMPONENTS ? size * size : 0;
  return sw_api_given(arrays->materials, "materials", error);
}

static bool label_cells(cell_kinds *all, sw_mesh *mesh, sw_error *error) {
  const sipwave_mesh *arrays = all->arrays;
  all->first_label = mesh->label_count;
  all->kinds.key_size = (size_t)(1 + all->number_count) * sizeof(double);
  for (sw_cell *cell = mesh->cells; cell < mesh->cells + mesh->cell_count; cell++) {
    double key[2 + SW_MAX_GRADIENT * SW_MAX_GRADIENT] = {0};
    key[0] = arrays->degrees ? arrays->degrees[cell->tag] : arrays->degree;
    memcpy(key + 1, &arrays->materials[cell->tag % arrays->material_count * all->number_count],
           all->kinds.key_size - sizeof(double));
    int32_t known = all->kinds.count;
    int32_t kind = sw_intern_add(&all->kinds, key, error);
    if (kind < 0 || (kind == known && (!check_material(all, key + 1, cell->tag, error) ||
                                       sw_mesh_add_label(mesh, 0, NULL, error) == SW_NONE)))
      return false;
    cell->label = all->first_label + kind;
  }
  return true;
}

static sw_space *make_space(cell_kinds *all, const sw_mesh *mesh, sw_error *error) {
  int *degrees = sw_new(int, mesh->label_count, error);
  sw_condition *conditions = sw_new(sw_condition, mesh->label_count, error);
  sw_space *space = NULL;
  if (degrees && conditions) {
    for (int32_t label = 0; label < mesh->label_count; label++) {
      bool fixed = all->arrays->all_dirichlet || sw_label_has(mesh, label, SW_DIRICHLET_GROUP);
      conditions[label] = fixed ? SW_DIRICHLET : SW_NEUMANN;
      degrees[label] = label < all->first_label ? 0 : (int)kind_of(all, label)[0];
    }
    sw_medium medium = {.physics = released[all->arrays->physics].physics,
                        .components = all->components,
                        .at = material_at,
                        .varies = never_varies,
                        .context = all};
    space = sw_space_create(mesh, &medium, degrees, conditions, NULL, error);
  }
  free(conditions);
  free(degrees);
  return space;
}

static void estimate(const sipwave_mesh *arrays, sw_flux flux, const sw_space *space, double *eta,
                     double *local_steps, sipwave_bound *result, sw_error *error) {
  sw_penalty_options options = {.method = arrays->method == SIPWAVE_GRADIENT ? SW_PENALTY_GRADIENT
                                                                             : SW_PENALTY_TRACTION,
                                .factor = arrays->factor != 0 ? arrays->factor : DEFAULT_FACTOR,
                                .flux = flux};
  sw_penalties *penalties = sw_penalties_create(space, &options, NULL, error);
  sw_bound *bound = penalties && (local_steps || result)
                        ? sw_bound_create(space, &penalties->penalty, NULL, error)
                        : NULL;
  for (sw_index cell = 0; penalties && cell < space->mesh->cell_count; cell++) {
    int64_t number = space->mesh->cells[cell].tag;
    if (eta)
      eta[number] = penalties->penalty.eta[cell];
    if (bound && local_steps)
      local_steps[number] = sw_leapfrog_limit(bound->cell_eigenvalues[cell]);
  }
  if (bound && result)
    *result = (sipwave_bound){bound->eigenvalue,
                              sw_leapfrog_limit(bound->eigenvalue),
                              {bound->place[0], bound->place[1], bound->place[2]},
                              bound->tag};
  sw_bound_free(bound);
  sw_penalties_free(penalties);
}

static bool read_options(const sipwave_options *options, sw_flux *flux, sw_error *error) {
  if (!options)
    return true;
  if (options->size != sizeof *options || (unsigned)options->flux > SIPWAVE_WEIGHTED_FLUX)
    return sw_fail(
        error, SW_BAD_INPUT,
        "`options` must have the size and one of the fluxes that this library's sipwave.h gives");
  *flux = options->flux == SIPWAVE_WEIGHTED_FLUX ? SW_WEIGHTED_FLUX : SW_MEAN_FLUX;
  return true;
}

sipwave_status sipwave_estimate_mesh(const sipwave_mesh *mesh, double *eta, double *local_steps,
                                     sipwave_bound *bound, sipwave_error *error) {
  return sipwave_estimate_mesh_with(mesh, NULL, eta, local_steps, bound, error);
}

sipwave_status sipwave_estimate_mesh_with(const sipwave_mesh *mesh, const sipwave_options *options,
                                          double *eta, double *local_steps, sipwave_bound *bound,
                                          sipwave_error *error) {
  sw_host host = sw_host_enter();
  sw_error inner = {0};
  cell_kinds all = {.arrays = mesh};
  sw_flux flux = SW_MEAN_FLUX;
  sw_mesh *built = sw_api_given(mesh, "mesh", &inner) && read_options(options, &flux, &inner)
                       ? sw_array_mesh(mesh, &inner)
                       : NULL;
  sw_space *space = built && check_choices(&all, &inner) && label_cells(&all, built, &inner)
                        ? make_space(&all, built, &inner)
                        : NULL;
  if (space)
    estimate(mesh, flux, space, eta, local_steps, bound, &inner);
  sw_space_free(space);
  sw_mesh_free(built);
  sw_intern_clear(&all.kinds);
  return sw_api_leave(host, &inner, error);
}
