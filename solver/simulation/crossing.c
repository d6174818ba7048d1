#include "solver/simulation/crossing.h"

#include "kernels/physics/waves.h"
#include "kernels/space/absorbing.h"
#include "kernels/space/mass.h"
#include "kernels/space/shore.h"

#include <cblas.h>

enum { SQUARE = SW_MAX_COMPONENTS * SW_MAX_COMPONENTS, MOTION = 0, TRACTION = 1 };

typedef struct {
  const sw_problem *problem;
  const sw_space *space; /* it shows the stiffness that counts */
  const sw_face *face;
  sw_crossing *crossing;
  sw_sample samples[2]; /* at the point in hand */
  sw_flux_weights flux; /* there; what relaxes has the same */
  int point;
  sw_store *store;
  sw_pool *pool;
  sw_error *error;
} builder;

/* The matrix of the point in hand; null for a ghost's side, or after a failure. */
static double *matrix_of(const builder *b, int side, sw_time_form form, bool slopes) {
  sw_crossing *crossing = b->crossing;
  sw_index cell = b->face->sides[side].cell;
  if (cell >= b->space->mesh->owned_count)
    return NULL;
  sw_crossing_part *part = crossing->parts;
  while (part < crossing->parts + crossing->part_count &&
         (part->side != side || part->form != form))
    part++;
  int readings = slopes ? 1 + b->space->mesh->dimension : 1;
  int length = 2 * crossing->components * readings * sw_cell_components(b->space, cell);
  if (part == crossing->parts + crossing->part_count) {
    crossing->part_count++;
    *part = (sw_crossing_part){
        side, readings, form,
        sw_face_tests_of(b->store, b->problem->space, crossing->face, side, b->error),
        sw_pool_new(b->pool, double, (int64_t)crossing->points *length, b->error)};
  }
  return part->matrices ? part->matrices + b->point * length : NULL;
}

/* Adds factor·block times the side's sw_power_form to the motion or to the traction. A null block
 * is the identity. */
static void add_moving(const builder *b, int side, int target, double factor, const double *block) {
  int rows = b->crossing->components, m = sw_cell_components(b->space, b->face->sides[side].cell);
  double *matrix = matrix_of(b, side, sw_power_form(b->space->medium.physics), false);
  for (int k = 0; matrix && k < rows * m; k++)
    matrix[target * rows * m + k] += factor * (block ? block[k] : k / m == k % m);
}

/* Adds to the traction of_value·u + share·(n·C∇u), with the side's own normal. `share` is
 * transposed. */
static void add_pulling(const builder *b, int side, double sign, const double *of_value,
                        const double *share) {
  const sw_mesh *mesh = b->space->mesh;
  const sw_sample *sample = &b->samples[side];
  int d = mesh->dimension, m = b->crossing->components, width = (1 + d) * m;
  bool relaxing = b->space->part == SW_RELAXING;
  double *matrix = matrix_of(b, side,
                             relaxing ? SW_FORM_RELAXED
                                      : (sw_time_form)(sw_power_form(b->space->medium.physics) - 1),
                             true);
  double traction[SW_MAX_COMPONENTS * SW_MAX_GRADIENT], shared[SW_MAX_COMPONENTS * SW_MAX_GRADIENT],
      ways[3][3];
  sw_material_traction_matrix(&sample->material, d, m, sample->normal, traction);
  cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, m, d * m, m, 1, share, m, traction, d * m, 0,
              shared, d * m);
  sw_face_ways(mesh, b->face->sides[side], &sample->at, ways);
  for (int k = 0; matrix && k < m * width; k++) {
    int a = k / width, reading = k % width / m, c = k % m;
    double entry = reading == 0 ? of_value[a * m + c]
                                : cblas_ddot(d, ways[reading - 1], 1, &shared[a * d * m + c], m);
    matrix[m * width + k] += (relaxing ? -sign : sign) * entry;
  }
}

static bool is_stiff(const builder *b, int side) {
  return b->space->part != SW_RELAXING || b->space->cells[b->face->sides[side].cell].relaxes;
}

/* Boundary data are not at hand, so there the jump is left out. */
static void add_numerical_flux(const builder *b) {
  sw_penalty penalty = b->problem->penalties->penalty;
  if (b->space->part == SW_RELAXING && penalty.relaxing_eta)
    penalty.eta = penalty.relaxing_eta;
  int m = b->crossing->components, count = sw_face_side_count(b->face);
  double jump[SQUARE] = {0}, stiffness[SQUARE];
  for (int s = 0; count == 2 && s < count; s++) {
    sw_flux_normal_matrix(b->space, &b->flux, s, &b->samples[s], stiffness);
    cblas_daxpy(
        m * m,
        -is_stiff(b, s) *
            sw_penalty_at(&penalty, b->face->sides[s].cell, b->crossing->face, &b->samples[s]) / 2,
        stiffness, 1, jump, 1);
  }
  for (int s = 0; s < count; s++)
    add_pulling(b, s, (s == 0 ? 1.0 : -1.0) / count, jump,
                is_stiff(b, s) ? b->flux.weights[s] : (const double[SQUARE]){0});
}

static void add_shore(const builder *b) {
  int fluid = b->space->cells[b->face->sides[1].cell].fluid;
  add_moving(b, fluid, MOTION, 1, NULL);
  add_moving(b, !fluid, TRACTION, 1, b->samples[0].normal);
}

/* Returns whether its traction follows from its motion. */
static bool add_boundary(const builder *b) {
  const sw_space *space = b->space;
  const sw_data **data = b->problem->binding.boundary_values;
  const sw_wall *wall = space->medium.walls ? space->medium.walls[b->face->label] : NULL;
  add_moving(b, 0, MOTION, 1, NULL);
  if (sw_face_condition(space, b->face) != SW_ABSORBING)
    return !(data && data[b->face->label]);
  if (wall && wall->admittance.count > 0)
    return false;
  double impedance[SQUARE];
  sw_material_impedance(&b->samples[0].material, space->mesh->dimension, b->crossing->components,
                        b->samples[0].normal, impedance);
  if (wall)
    impedance[0] = sw_wall_scale(wall, &b->samples[0].material) * wall->admittance.conductance;
  add_moving(b, 0, TRACTION, -1, impedance);
  return true;
}

static bool sample_sides(builder *b) {
  const sw_mesh *mesh = b->space->mesh;
  for (int s = 0; s < sw_face_side_count(b->face); s++) {
    const sw_side_map *map = &mesh->side_maps[b->face->sides[s].map];
    double reference[3];
    sw_sampler sampler;
    sw_sampler_init(&sampler, b->space, b->face->sides[s].cell);
    sw_side_map_at(map, sw_face_rule(b->space, b->crossing->face)->points[b->point], reference);
    if (!sw_sample_side(&sampler, map->side, reference, &b->samples[s], b->error))
      return false;
  }
  return true;
}

/* Returns whether the stiffness has a part in it. */
static bool add_point(builder *b) {
  if (!sample_sides(b))
    return false;
  if (sw_face_is_shore(b->space, b->crossing->face)) {
    add_shore(b);
    return false;
  }
  if (sw_face_side_count(b->face) == 1 && add_boundary(b))
    return false;
  for (int s = 0; sw_face_side_count(b->face) == 2 && s < 2; s++)
    add_moving(b, s, MOTION, 0.5, NULL);
  sw_flux_at(b->space, b->problem->penalties->penalty.flux, b->crossing->face, b->samples,
             &b->flux);
  add_numerical_flux(b);
  return true;
}

bool sw_crossing_init(sw_crossing *crossing, const sw_problem *problem, sw_index face,
                      sw_store *store, sw_pool *pool, sw_error *error) {
  const sw_space *space = problem->space;
  sw_space relaxing = *space;
  relaxing.part = SW_RELAXING;
  *crossing = (sw_crossing){
      face, sw_face_rule(space, face)->count,
      .components = sw_face_is_shore(space, face) ? 1 : sw_face_components(space, face)};
  builder b = {problem,
               .face = &space->mesh->faces[face],
               .crossing = crossing,
               .store = store,
               .pool = pool,
               .error = error};
  for (; b.point < crossing->points && !sw_failed(error); b.point++) {
    b.space = space;
    bool pulls = add_point(&b);
    b.space = &relaxing;
    if (pulls && (is_stiff(&b, 0) || is_stiff(&b, sw_face_side_count(b.face) - 1)) &&
        sample_sides(&b))
      add_numerical_flux(&b);
  }
  return !sw_failed(error);
}

double sw_crossing_point(const sw_space *space, sw_index face, int point, sw_sample *sample) {
  sw_side own = space->mesh->faces[face].sides[0];
  const sw_side_map *side = &space->mesh->side_maps[own.map];
  const sw_rule *rule = sw_face_rule(space, face);
  double reference[3];
  sw_cell_map map;
  sw_cell_map_init(&map, space->mesh, own.cell);
  sw_side_map_at(side, rule->points[point], reference);
  sw_sample_geometry(&map, side->side, reference, sample);
  return rule->weights[point] * sample->area * side->share;
}

void sw_crossing_add(const sw_crossing *crossing, const sw_space *space,
                     const sw_form_source *forms, double *values) {
  double unknowns[SW_MAX_CELL_UNKNOWNS],
      readings[4 * SW_MAX_COMPONENTS * SW_MAX_RULE_POINTS * SW_MAX_RULE_POINTS];
  int points = crossing->points, rows = 2 * crossing->components;
  for (const sw_crossing_part *part = crossing->parts;
       part < crossing->parts + crossing->part_count; part++) {
    sw_index cell = space->mesh->faces[crossing->face].sides[part->side].cell;
    int m = sw_cell_components(space, cell), width = part->readings * m;
    forms->get(forms->context, part->form, cell, unknowns);
    sw_cell_to_reference(space, cell, m, unknowns);
    for (int a = 0; a < m; a++)
      sw_read_face(part->tables, part->readings, unknowns + a * space->cells[cell].size, m * points,
                   readings + a * points);
    const double *entry = part->matrices;
    for (int k = 0; k < points * rows; k++)
      for (int column = 0; column < width; column++)
        values[k] += *entry++ * readings[column * points + k / rows];
  }
}
