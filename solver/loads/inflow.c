#include "solver/loads/inflow.h"

#include "kernels/mesh/geometry.h"
#include "kernels/physics/waves.h"
#include "kernels/space/mass.h"
#include "kernels/support/memory.h"
#include "solver/loads/face_tests.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_POINTS = SW_MAX_RULE_POINTS * SW_MAX_RULE_POINTS, FEW_FACES = 64 };

/* A face's data are, for each point: u, φu if a solid relaxes, and the traction out of the mesh. On
 * an absorbing face u is its rate. */
typedef struct {
  int points, m, width;
  bool absorbing, active;
  double lead;     /* of its cells' time */
  double times[2]; /* between which it is active */
  sw_reading *readings;
  double (*normals)[3];
  double *data; /* [width][points] */
} gate;

/* One cell's side of a face: tests[k][component] = matrix·data, point by point. */
typedef struct portal {
  const gate *gate;
  const sw_face_tests *tables;
  int entry_count;
  struct {
    int test, datum;
    const double *factors; /* [points] */
  } * entries;
  unsigned used[SW_MAX_COMPONENTS];
  const struct portal *next; /* of the same cell */
} portal;

struct sw_inflow {
  const sw_problem *problem;
  const sw_background *background;
  double step;
  int64_t gate_count;
  gate *gates;
  const portal **portals; /* [owned_count] */
  double (*times)[2];     /* [owned_count]: between which some portal may be active */
  double now;
  sw_pool *pool;
  sw_store tables, factors;
};

enum { MOST_TESTS = 4 * 3, MOST_DATA = 3 * 3 };

typedef struct {
  sw_inflow *inflow;
  sw_index face;
  int inner;                                              /* its side */
  double (*matrices)[MOST_TESTS][MOST_DATA][MOST_POINTS]; /* by side */
  sw_error *error;
} builder;

static bool sample_sides(const builder *b, const sw_space *space, int q, sw_sample samples[2]) {
  const sw_face *face = &space->mesh->faces[b->face];
  for (int s = 0; s < sw_face_side_count(face); s++) {
    const sw_side_map *map = &space->mesh->side_maps[face->sides[s].map];
    sw_sampler sampler;
    double reference[3];
    sw_sampler_init(&sampler, space, face->sides[s].cell);
    sw_side_map_at(map, sw_face_rule(space, b->face)->points[q], reference);
    if (!sw_sample_side(&sampler, map->side, reference, &samples[s], b->error))
      return false;
  }
  return true;
}

static double surface_at(const builder *b, int q, const sw_sample samples[2]) {
  const sw_space *space = b->inflow->problem->space;
  return sw_face_rule(space, b->face)->weights[q] * samples[0].area *
         space->mesh->side_maps[space->mesh->faces[b->face].sides[0].map].share;
}

/* The tests of the gradient, for the jump that is datum `first` on. */
static void add_lift(const builder *b, int side, const sw_sample *sample, const double *weights,
                     double factor, int first, int q) {
  const sw_space *space = b->inflow->problem->space;
  sw_side own = space->mesh->faces[b->face].sides[side];
  int d = space->mesh->dimension, m = sw_cell_components(space, own.cell);
  double stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT], ways[3][3];
  sw_material_matrix(&sample->material, d, m, stiffness);
  sw_face_ways(space->mesh, own, &sample->at, ways);
  for (int row = 0; row < d * m; row++)
    for (int c = 0; c < m; c++) {
      double stress = 0;
      for (int column = 0; column < d * m; column++)
        stress += stiffness[row * d * m + column] * sample->normal[column / m] *
                  weights[column % m * m + c];
      for (int k = 0; k < d; k++)
        b->matrices[side][(1 + k) * m + row % m][first + c][q] +=
            factor * ways[k][row / m] * stress;
    }
}

/* What the jump adds, under the whole stiffness, or with the other sign under the part that
 * relaxes. */
static void add_jump(const builder *b, const gate *own, int q, bool relaxing) {
  sw_space view = *b->inflow->problem->space;
  sw_penalty penalty = b->inflow->problem->penalties->penalty;
  const sw_side *sides = view.mesh->faces[b->face].sides;
  sw_sample samples[2];
  sw_flux_weights flux;
  int m = own->m, first = relaxing ? m : 0;
  if (!sample_sides(b, &view, q, samples))
    return;
  sw_flux_at(&view, penalty.flux, b->face, samples, &flux);
  view.part = relaxing ? SW_RELAXING : SW_UNRELAXED;
  penalty.eta = relaxing && penalty.relaxing_eta ? penalty.relaxing_eta : penalty.eta;
  double surface = (relaxing ? -1 : 1) * surface_at(b, q, samples),
         normal[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
  if (relaxing && !sample_sides(b, &view, q, samples))
    return;
  for (int s = 0; s < 2; s++) {
    double sign = s == b->inner ? 1 : -1,
           factor =
               sign * surface * sw_penalty_at(&penalty, sides[s].cell, b->face, &samples[s]) / 4;
    if (relaxing && !view.cells[sides[s].cell].relaxes)
      continue;
    sw_flux_normal_matrix(&view, &flux, s, &samples[s], normal);
    for (int k = 0; k < m * m; k++) {
      b->matrices[s][k / m][first + k % m][q] += factor * normal[k];
      b->matrices[!s][k / m][first + k % m][q] -= factor * normal[k];
      if (!relaxing)
        b->matrices[s][k / m][own->width - m + k % m][q] =
            surface / 2 * flux.weights[!s][k % m * m + k / m];
    }
    add_lift(b, s, &samples[s], flux.weights[s], -sign * surface / 2, first, q);
  }
}

static void describe_point(const builder *b, gate *own, int q, const double near[3]) {
  const sw_space *space = b->inflow->problem->space;
  const sw_background *background = b->inflow->background;
  sw_sample samples[2];
  if (!sample_sides(b, space, q, samples))
    return;
  const sw_sample *inner = &samples[b->inner];
  own->readings[q] = sw_background_reading(background, inner->at.x, near);
  memcpy(own->normals[q], inner->normal, sizeof inner->normal);
  own->times[0] = fmin(own->times[0], background->active[0] + own->readings[q].delay - own->lead);
  own->times[1] = fmax(own->times[1], background->active[1] + own->readings[q].delay - own->lead);
  int m = own->m;
  double impedance[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
  if (own->absorbing)
    sw_material_impedance(&inner->material, space->mesh->dimension, m, inner->normal, impedance);
  for (int k = 0; own->absorbing && k < m * m; k++) {
    b->matrices[0][k / m][k % m][q] = surface_at(b, q, samples) * impedance[k];
    b->matrices[0][k / m][own->width - m + k % m][q] =
        k / m == k % m ? surface_at(b, q, samples) : 0;
  }
  for (int part = 0; !own->absorbing && part < own->width / m - 1; part++)
    add_jump(b, own, q, part > 0);
}

static void add_portal(const builder *b, const gate *own, int side) {
  sw_inflow *inflow = b->inflow;
  const sw_space *space = inflow->problem->space;
  sw_index cell = space->mesh->faces[b->face].sides[side].cell;
  portal *added =
      cell < space->mesh->owned_count ? sw_pool_new(inflow->pool, portal, 1, b->error) : NULL;
  if (!added)
    return;
  double(*matrix)[MOST_DATA][MOST_POINTS] = b->matrices[side], largest[MOST_DATA] = {0};
  int count = 0, tests = (1 + space->mesh->dimension) * own->m, kept[MOST_TESTS * MOST_DATA];
  for (int k = 0; k < tests * own->width; k++)
    largest[k % own->width / own->m] =
        fmax(largest[k % own->width / own->m],
             cblas_dasum(own->points, matrix[k / own->width][k % own->width], 1));
  for (int k = 0; k < tests * own->width; k++)
    if (cblas_dasum(own->points, matrix[k / own->width][k % own->width], 1) >
        1e-12 * largest[k % own->width / own->m])
      kept[count++] = k;
  *added = (portal){own, sw_face_tests_of(&inflow->tables, space, b->face, side, b->error), count,
                    sw_pool_alloc(inflow->pool, count, sizeof *added->entries, b->error),
                    .next = inflow->portals[cell]};
  for (int k = 0; added->entries && k < count; k++) {
    int test = added->entries[k].test = kept[k] / own->width,
        datum = added->entries[k].datum = kept[k] % own->width;
    added->entries[k].factors = sw_store_share(&inflow->factors, matrix[test][datum],
                                               (size_t)own->points * sizeof(double), b->error);
    added->used[test % own->m] |= 1U << test / own->m;
  }
  double *times = inflow->times[cell];
  times[0] = added->next ? fmin(times[0], own->times[0]) : own->times[0];
  times[1] = added->next ? fmax(times[1], own->times[1]) : own->times[1];
  inflow->portals[cell] = added;
}

static void add_gate(builder *b) {
  sw_inflow *inflow = b->inflow;
  const sw_space *space = inflow->problem->space;
  const sw_face *face = &space->mesh->faces[b->face];
  b->inner = sw_face_rim_side(space->mesh, face);
  sw_index cell = face->sides[b->inner].cell;
  int m = sw_cell_components(space, cell), points = sw_face_rule(space, b->face)->count,
      width = (space->cells[cell].relaxes ? 3 : 2) * m;
  gate *own = &inflow->gates[inflow->gate_count++];
  *own = (gate){points,
                m,
                width,
                sw_face_side_count(face) == 1,
                false,
                space->cells[cell].fluid ? inflow->step / 2 : 0,
                {INFINITY, -INFINITY},
                sw_pool_new(inflow->pool, sw_reading, points, b->error),
                sw_pool_alloc(inflow->pool, points, sizeof *own->normals, b->error),
                sw_pool_new(inflow->pool, double, points *width, b->error)};
  double near[3];
  sw_cell_centre(space->mesh, cell, near);
  for (int k = 0; k < 2 * MOST_TESTS * MOST_DATA; k++)
    memset(b->matrices[k % 2][k / 2 / MOST_DATA][k / 2 % MOST_DATA], 0,
           (size_t)points * sizeof(double));
  for (int q = 0; q < points && !sw_failed(b->error); q++)
    describe_point(b, own, q, near);
  for (int side = 0; side < sw_face_side_count(face) && !sw_failed(b->error); side++)
    add_portal(b, own, side);
}

/* Between a fluid and a solid there is no flux to correct. */
static bool is_gate(const sw_space *space, sw_index index) {
  const sw_face *face = &space->mesh->faces[index];
  return sw_face_lets_in(space, face) &&
         (sw_face_side_count(face) == 1 || sw_face_joins(space, index));
}

sw_inflow *sw_inflow_create(const sw_problem *problem, const sw_plan *plan, sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  sw_inflow *inflow = sw_new(sw_inflow, 1, error);
  if (!inflow)
    return NULL;
  int64_t count = 0;
  for (sw_index face = 0; face < mesh->face_count; face++)
    count += is_gate(problem->space, face);
  *inflow = (sw_inflow){problem,
                        plan->background,
                        plan->step,
                        0,
                        sw_new(gate, count, error),
                        sw_new(const portal *, mesh->owned_count, error),
                        sw_alloc(mesh->owned_count, sizeof *inflow->times, error),
                        .pool = sw_pool_create(error)};
  builder b = {inflow, .matrices = sw_alloc(2, sizeof *b.matrices, error), .error = error};
  for (; b.face < mesh->face_count && !sw_failed(error); b.face++)
    if (is_gate(problem->space, b.face))
      add_gate(&b);
  free(b.matrices);
  if (!sw_failed(error))
    return inflow;
  sw_inflow_free(inflow);
  return NULL;
}

void sw_inflow_free(sw_inflow *inflow) {
  if (!inflow)
    return;
  free(inflow->gates);
  free((void *)inflow->portals);
  free(inflow->times);
  sw_pool_free(inflow->pool);
  sw_store_clear(&inflow->tables);
  sw_store_clear(&inflow->factors);
  free(inflow);
}

bool sw_inflow_reaches(const sw_inflow *inflow, sw_index cell) {
  return inflow->portals[cell] != NULL;
}

static void read_point(const sw_inflow *inflow, gate *own, int q, double time) {
  const sw_background *background = inflow->background;
  const sw_space *space = inflow->problem->space;
  double values[SW_MAX_CHANNELS], ends[2][SW_MAX_CHANNELS];
  sw_background_at(background, &own->readings[q], time, values);
  for (int end = 0; own->absorbing && end < 2; end++)
    sw_background_at(background, &own->readings[q], time + (end ? inflow->step : -inflow->step),
                     ends[end]);
  for (int a = 0; a < own->width - own->m; a++)
    own->data[a * own->points + q] =
        own->absorbing ? (ends[1][a] - ends[0][a]) / (2 * inflow->step) : values[a];
  for (int a = 0; a < own->m; a++) {
    double traction = 0;
    for (int i = 0; i < space->mesh->dimension; i++)
      traction += own->normals[q][i] *
                  values[background->channels.stress + i * space->field_components + a];
    own->data[(own->width - own->m + a) * own->points + q] = traction;
  }
}

void sw_inflow_prepare(sw_inflow *inflow, double time) {
  inflow->now = time;
#pragma omp parallel for schedule(static, 16) if (inflow->gate_count > FEW_FACES)
  for (int64_t k = 0; k < inflow->gate_count; k++) {
    gate *own = &inflow->gates[k];
    own->active = time >= own->times[0] && time <= own->times[1];
    for (int q = 0; own->active && q < own->points; q++)
      read_point(inflow, own, q, time + own->lead);
  }
}

bool sw_inflow_acts(const sw_inflow *inflow, sw_index cell) {
  return inflow->portals[cell] && inflow->now >= inflow->times[cell][0] &&
         inflow->now <= inflow->times[cell][1];
}

void sw_inflow_add(const sw_inflow *inflow, sw_index cell, double *unknowns) {
  const sw_space *space = inflow->problem->space;
  int size = space->cells[cell].size, m = sw_cell_components(space, cell);
  double integrals[3 * SW_MAX_BASIS_SIZE], tests[MOST_TESTS * MOST_POINTS];
  memset(integrals, 0, (size_t)(m * size) * sizeof *integrals);
  for (const portal *own = inflow->portals[cell]; own; own = own->next) {
    int points = own->gate->points;
    if (!own->gate->active)
      continue;
    memset(tests, 0, (size_t)(4 * m * points) * sizeof *tests);
    for (int k = 0; k < own->entry_count; k++) {
      const double *factors = own->entries[k].factors,
                   *data = own->gate->data + own->entries[k].datum * points;
      double *out = tests + own->entries[k].test * points;
#pragma omp simd
      for (int q = 0; q < points; q++)
        out[q] += factors[q] * data[q];
    }
    for (int a = 0; a < m; a++)
      sw_add_face_tests(own->tables, own->used[a], tests + a * points, m * points,
                        integrals + a * size);
  }
  sw_cell_from_integrals(space, cell, m, integrals);
  cblas_daxpy(m * size, 1, integrals, 1, unknowns, 1);
}
