/* Maxwell's field in a matched layer of straight simplices, all of one degree. The stretch makes
 * the material anisotropic: along axis k, both 1/μ and 1/ε are multiplied by s_k / (s_i s_j). A
 * step takes three passes: each cell's traces, its fluxes, and its force. All work on modes. */
#include "kernels/space/layer_profile.h"
#include "kernels/space/mass.h"
#include "kernels/support/memory.h"
#include "solver/stepping/matched/method.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SIDES = 4, FILTERS = 2 * SW_FILTER_NUMBERS };

/* A batch's vectors. The filters are by axis of the frame; the first matrix is
 * [curl][component][reference axis]. The axes come with their transpose. */
enum {
  FILTER_NUMBERS,
  CURL = 3 * FILTERS,
  STIFF_CURL = CURL + 27,
  AXES = STIFF_CURL + 27,
  SIDES = AXES + 18
};
/* And those of each side: [curl][component] for the jump and for the flux, and then ν and ην. */
enum { JUMP, FLUX = 9, LIFT = 18, PENALTY, SIDE_NUMBERS };

typedef struct {
  int stages; /* of its filters: 0 in the layer's first cells */
  const void *numbers;
  sw_lane_matrix mass;                       /* L⁻¹ */
  int64_t offsets[MOST_SIDES][SW_MAX_LANES]; /* of the neighbours' traces and fluxes */
} batch_curl;

typedef struct {
  int d, curls, size, modes, face_modes; /* the curl has `modes`, of one degree less */
  sw_shared_matrix slopes[2], values[MOST_SIDES][2],
      curl_values[MOST_SIDES][2]; /* each with its transpose */
  sw_shown traces, fluxes, forces;
  batch_curl **batches; /* [batch_count] */
  int32_t batch_count;
  sw_store arrays;
} method;

typedef struct {
  method *own;
  const sw_motion *motion;
  double mass, unit; /* the units of mass and length */
  sw_lane_array array;
  sw_error *error;
} builder;

static int curl_count(const sw_space *space) {
  return space->mesh->dimension == 3 ? 3 : 1;
}

static int face_modes(const sw_space *space, sw_index cell) {
  return sw_basis_size(space->mesh->dimension == 3 ? SW_TRIANGLE : SW_LINE,
                       space->cells[cell].degree);
}

static int trace_length(const sw_space *space, sw_index cell) {
  return (space->mesh->dimension + 1) * space->mesh->dimension * face_modes(space, cell);
}

static int stages_of(const sw_mesh *mesh, sw_index cell) {
  unsigned axes = sw_layer_signature(mesh, cell) - 1;
  return axes < 2 ? (int)axes : 2;
}

/* A stage has the memories of the curl, of each side's jump, and of the force. */
static int length(const sw_space *space, sw_index cell) {
  int modes = sw_basis_size(space->mesh->cells[cell].shape, space->cells[cell].degree - 1);
  return stages_of(space->mesh, cell) *
         (curl_count(space) * (modes + (space->mesh->dimension + 1) * face_modes(space, cell)) +
          sw_cell_unknowns(space, cell));
}

static void share_pair(const builder *b, int rows, int columns, const double *matrix,
                       sw_shared_matrix pair[2]) {
  pair[0] = sw_share_matrix(&b->array, rows, columns, matrix, false, b->error);
  pair[1] = sw_share_matrix(&b->array, columns, rows, matrix, true, b->error);
}

static void share_side(const builder *b, sw_shape shape, int degree, int side, double *matrix) {
  method *own = b->own;
  sw_side_map map = sw_side_map_whole(shape, side);
  const sw_rule *rule = &b->motion->space->rules[map.face_shape][degree + 1];
  for (int lower = 0; lower < 2; lower++) {
    int columns = lower ? own->modes : own->size;
    memset(matrix, 0, (size_t)(own->face_modes * columns) * sizeof *matrix);
    for (int q = 0; q < rule->count; q++) {
      double reference[3], values[SW_MAX_BASIS_SIZE], modes[SW_MAX_BASIS_SIZE];
      sw_side_map_at(&map, rule->points[q], reference);
      sw_basis_at(shape, degree, reference, values, NULL);
      if (own->d == 2)
        sw_legendre_at(degree, rule->points[q][0], modes);
      else
        sw_basis_at(SW_TRIANGLE, degree, rule->points[q], modes, NULL);
      cblas_dger(CblasRowMajor, own->face_modes, columns, rule->weights[q], modes, 1, values, 1,
                 matrix, columns);
    }
    share_pair(b, own->face_modes, columns, matrix, (lower ? own->curl_values : own->values)[side]);
  }
}

static void share_tables(const builder *b, sw_index cell) {
  method *own = b->own;
  const sw_space *space = b->motion->space;
  sw_shape shape = space->mesh->cells[cell].shape;
  int degree = space->cells[cell].degree;
  own->d = space->mesh->dimension;
  own->curls = curl_count(space);
  own->size = space->cells[cell].size;
  own->modes = sw_basis_size(shape, degree - 1);
  own->face_modes = face_modes(space, cell);
  double *matrix = sw_new(double, 3 * own->size * own->size, b->error);
  if (!matrix)
    return;
  sw_gradient_modes(shape, degree, &space->rules[shape][degree + 1], matrix);
  share_pair(b, own->d * own->modes, own->size, matrix, own->slopes);
  for (int side = 0; side <= own->d; side++)
    share_side(b, shape, degree, side, matrix);
  free(matrix);
}

/* Curl k of the layer's frame, for component a of a field that rises along `slope`. */
static double curl_of(const builder *b, int k, const double slope[3], int a) {
  const double *axis = b->motion->space->mesh->layer.frame[b->own->d == 3 ? k : 2];
  return axis[(a + 1) % 3] * slope[(a + 2) % 3] - axis[(a + 2) % 3] * slope[(a + 1) % 3];
}

/* Both the curl and the force along axis k are multiplied by s_k / (s_i s_j). */
static void describe_filters(const builder *b, sw_index cell, double *numbers) {
  const sw_open_layer *layer = &b->motion->space->mesh->layer;
  sw_layer_step steps[3];
  double rates[3] = {0};
  for (int k = sw_layer_steps(b->motion->space->mesh, cell, steps) - 1; k >= 0; k--)
    rates[steps[k].axis] = layer->rates[steps[k].index];
  for (int k = 0; k < 3; k++) {
    double i = rates[(k + 1) % 3], j = rates[(k + 2) % 3];
    sw_matched_filter(b->motion, rates[k], fmax(i, j), numbers + FILTER_NUMBERS + k * FILTERS);
    sw_matched_filter(b->motion, 0, fmin(i, j),
                      numbers + FILTER_NUMBERS + k * FILTERS + SW_FILTER_NUMBERS);
  }
  for (int k = 0, d = b->own->d; k < d * d; k++)
    numbers[AXES + k] = numbers[AXES + 9 + k % d * d + k / d] = layer->frame[k / d][k % d];
}

/* The share of the jump that u* - u is, along the face. */
static double jump_share(const builder *b, sw_cell_face at, sw_sample samples[2]) {
  const sw_space *space = b->motion->space;
  const sw_face *face = &space->mesh->faces[at.face];
  for (int s = 0; s < sw_face_side_count(face); s++) {
    const sw_side_map *map = &space->mesh->side_maps[face->sides[s].map];
    sw_sampler sampler;
    double reference[3];
    sw_sampler_init(&sampler, space, face->sides[s].cell);
    sw_side_map_at(map, sw_shapes[map->face_shape].centre, reference);
    if (!sw_sample_side(&sampler, map->side, reference, &samples[s], b->error))
      return 0;
  }
  if (sw_face_side_count(face) == 1)
    return sw_face_penalised(space, at.face);
  sw_flux_weights flux;
  sw_flux_at(space, b->motion->options.penalty->flux, at.face, samples, &flux);
  double own = samples[at.side].material.direct, other = samples[!at.side].material.direct;
  return flux.mean ? 0.5 : other / (own + other);
}

static void describe_side(const builder *b, sw_index cell, sw_cell_face at, double scale,
                          double *numbers) {
  sw_sample samples[2] = {0};
  double share = jump_share(b, at, samples);
  const sw_sample *own = &samples[at.side];
  double weight = scale * own->area / b->unit;
  numbers[LIFT] = own->area / own->volume * b->unit;
  numbers[PENALTY] = sw_penalty_at(b->motion->options.penalty, cell, at.face, own) * b->unit;
  for (int k = 0; k < b->own->curls; k++)
    for (int a = 0; a < b->own->d; a++) {
      numbers[JUMP + k * b->own->d + a] = share * curl_of(b, k, own->normal, a);
      numbers[FLUX + k * b->own->d + a] = weight * numbers[JUMP + k * b->own->d + a];
    }
}

static void describe_cell(const builder *b, sw_index cell, int lane, batch_curl *batch) {
  const method *own = b->own;
  const sw_mesh *mesh = b->motion->space->mesh;
  double *numbers = sw_lane_entries(&b->array, lane);
  sw_sampler sampler;
  sw_sample centre;
  sw_sampler_init(&sampler, b->motion->space, cell);
  if (!sw_sample_cell(&sampler, sw_shapes[sampler.map.shape].centre, &centre, b->error))
    return;
  double scale = centre.material.direct * pow(b->motion->options.step, 2) / b->mass;
  describe_filters(b, cell, numbers);
  for (int k = 0; k < own->curls * own->d * own->d; k++) {
    numbers[CURL + k] = b->unit * curl_of(b, k / own->d / own->d, centre.at.inverse[k % own->d],
                                          k / own->d % own->d);
    numbers[STIFF_CURL + k] = scale * centre.volume / (b->unit * b->unit) * numbers[CURL + k];
  }
  for (int side = 0; side <= own->d; side++) {
    sw_cell_face face = sw_face_on_side(mesh, cell, side);
    sw_index other = sw_cell_across(mesh, face);
    describe_side(b, cell, face, scale, numbers + SIDES + side * SIDE_NUMBERS);
    if (other != SW_NONE && mesh->cells[other].beyond)
      batch->offsets[side][lane] =
          sw_shown_offset(&own->traces, other,
                          mesh->side_maps[mesh->faces[face.face].sides[!face.side].map].side *
                              own->d * own->face_modes);
  }
}

static void share_mass(builder *b, const sw_index *cells, int cell_count, batch_curl *batch) {
  const sw_space *space = b->motion->space;
  int size = b->own->size;
  bool full = space->cells[cells[0]].mass_kind == SW_MASS_TRIANGLE;
  if (!sw_lane_array_begin(&b->array, full ? size * size : size, b->error))
    return;
  for (int lane = 0; lane < cell_count; lane++) {
    double *entries = sw_lane_entries(&b->array, lane);
    for (int i = 0; i < size; i++)
      entries[full ? i * (size + 1) : i] = sqrt(b->mass);
    sw_cell_to_reference(space, cells[lane], full ? size : 1, entries);
  }
  batch->mass = full ? sw_lane_array_square(&b->array, size, b->error)
                     : (sw_lane_matrix){size, 1, NULL, sw_lane_array_share(&b->array, b->error)};
}

static batch_curl *build_batch(builder *b, const sw_index *cells, int cell_count) {
  batch_curl *batch = sw_new(batch_curl, 1, b->error);
  if (b->own->d == 0)
    share_tables(b, cells[0]);
  if (!batch || !sw_lane_array_begin(&b->array, SIDES + MOST_SIDES * SIDE_NUMBERS, b->error))
    return batch;
  batch->stages = stages_of(b->motion->space->mesh, cells[0]);
  memset(batch->offsets, SW_NONE, sizeof batch->offsets);
  for (int lane = 0; lane < cell_count; lane++)
    describe_cell(b, cells[lane], lane, batch);
  batch->numbers = sw_lane_array_share(&b->array, b->error);
  share_mass(b, cells, cell_count, batch);
  return batch;
}

/* Collective. A power of 2 near the largest mass of a cell in the layer. */
static double unit_of_mass(const sw_space *space) {
  double largest = 0;
  for (sw_index cell = sw_inner_count(space->mesh); cell < space->mesh->owned_count; cell++) {
    double constant[SW_MAX_BASIS_SIZE];
    sw_cell_constant(space, cell, constant);
    largest = fmax(largest, constant[0] * constant[0]);
  }
  sw_comm_reduce(space->mesh->comm, SW_MAX, &largest, 1);
  return ldexp(1, ilogb(largest));
}

static void init(void *context, const sw_term *term, sw_error *error) {
  method *own = context;
  const sw_motion *motion = term->motion;
  const sw_layout *layout = motion->layout;
  builder b = {own,
               motion,
               unit_of_mass(motion->space),
               motion->space->mesh->layer.widths[0],
               {layout, &own->arrays, .count = 0},
               error};
  own->batches = sw_new(batch_curl *, layout->batch_count, error);
  if (!sw_shown_init(&own->traces, motion, trace_length, error) ||
      !sw_shown_init(&own->fluxes, motion, trace_length, error) ||
      !sw_shown_init(&own->forces, motion, sw_cell_unknowns, error))
    return;
  own->batch_count = layout->batch_count;
  for (int32_t batch = 0; batch < layout->batch_count && !sw_failed(error); batch++) {
    const sw_index *cells = layout->cells + (int64_t)batch * layout->lanes;
    if (motion->space->mesh->cells[cells[0]].beyond)
      own->batches[batch] = build_batch(&b, cells, layout->batches[batch].cell_count);
  }
  free(b.array.entries);
}

static void clear(void *context) {
  method *own = context;
  for (int32_t batch = 0; batch < own->batch_count; batch++)
    free(own->batches[batch]);
  free((void *)own->batches);
  sw_store_clear(&own->arrays);
  sw_shown_clear(&own->traces);
  sw_shown_clear(&own->fluxes);
  sw_shown_clear(&own->forces);
}

/* One batch, in one thread's hands. */
typedef struct {
  const method *all;
  const batch_curl *own;
  const sw_layout *layout;
  const sw_batch_algebra *algebra;
  void *memory;
  int memory_stride;
  void *work[4]; /* each with room for three fields */
} task;

static task task_of(const method *all, const sw_term *term, int32_t batch) {
  const sw_cell_data *memory = term->fields[0];
  task t = {all,
            all->batches[batch],
            term->motion->layout,
            term->motion->algebra,
            sw_vector_batch(&memory->layout, memory->vector, batch),
            .memory_stride = 0};
  t.memory_stride = memory->layout.batches[batch].unknowns / (t.own->stages > 1 ? 2 : 1);
  for (int k = 0; k < 4; k++)
    t.work[k] = sw_term_scratch(term, 1 + 3 * k);
  return t;
}

static void *after(const task *t, const void *data, int entries) {
  return sw_lanes_after(t->layout, data, entries);
}

static void *data_of(const sw_shown *shown, int32_t batch) {
  return sw_vector_batch(&shown->data.layout, shown->data.vector, batch);
}

/* L⁻ᵀx, or L⁻¹x. */
static void apply_mass(const task *t, bool transposed, void *out, const void *x) {
  int size = t->all->size;
  memset(out, 0, (size_t)(t->all->d * size * t->layout->lanes) * t->layout->scalar_size);
  for (int a = 0; a < t->all->d; a++)
    (transposed ? t->algebra->add_transposed : t->algebra->add_product)(
        &t->own->mass, after(t, out, a * size), after(t, x, a * size));
}

/* Filters fields of `count` each, along the axes of the frame from `axis` on. */
static void filter_fields(const task *t, int axis, int fields, int count, int first_memory,
                          void *y) {
  for (int k = 0; k < fields; k++)
    t->algebra->filter(
        t->own->stages, count, after(t, t->own->numbers, FILTER_NUMBERS + (axis + k) * FILTERS),
        after(t, t->memory, first_memory + k * count), t->memory_stride, after(t, y, k * count));
}

/* It also keeps what the filters add to the curl, in the forces' place. */
static void find_traces(const void *context, const sw_term *term, int32_t batch, void *traces) {
  const method *all = context;
  task t = task_of(all, term, batch);
  void *field = t.work[0], *slopes = t.work[1], *curl = data_of(&all->forces, batch);
  apply_mass(&t, true, field, sw_vector_batch(t.layout, term->motion->value, batch));
  for (int side = 0; side <= all->d; side++)
    t.algebra->shared_product(&all->values[side][0], all->d, false,
                              after(&t, traces, side * all->d * all->face_modes), all->face_modes,
                              field, all->size);
  if (t.own->stages == 0)
    return;
  t.algebra->shared_product(&all->slopes[0], all->d, false, slopes, all->d * all->modes, field,
                            all->size);
  t.algebra->mix(all->curls, all->d * all->d, false, all->modes, curl,
                 after(&t, t.own->numbers, CURL), slopes);
  filter_fields(&t, 3 - all->curls, all->curls, all->modes, 0, curl);
}

/* Adds the side's lifted jump to `stress`, and writes its flux. */
static void work_on_side(const task *t, int side, const void *traces, const void *curl,
                         void *stress, void *flux) {
  const method *all = t->all;
  const sw_batch_algebra *algebra = t->algebra;
  int n = all->face_modes, curls = all->curls;
  const void *numbers = after(t, t->own->numbers, SIDES + side * SIDE_NUMBERS);
  void *gap = t->work[1], *jump = t->work[2], *scaled = t->work[3];
  algebra->gather(all->d * n, gap, all->traces.data.vector, t->own->offsets[side]);
  algebra->combine(all->d * n, gap, 1, gap, -1, traces);
  algebra->mix(curls, all->d, false, n, jump, after(t, numbers, JUMP), gap);
  filter_fields(t, 3 - curls, curls, n, curls * (all->modes + side * n), jump);
  algebra->mix(1, 1, false, curls * n, scaled, after(t, numbers, LIFT), jump);
  algebra->shared_product(&all->curl_values[side][1], curls, true, stress, all->modes, scaled, n);
  algebra->mix(1, 1, false, curls * n, scaled, after(t, numbers, PENALTY), jump);
  algebra->shared_product(&all->curl_values[side][0], curls, true, scaled, n, curl, all->modes);
  algebra->mix(all->d, curls, true, n, flux, after(t, numbers, FLUX), scaled);
}

static void find_fluxes(const void *context, const sw_term *term, int32_t batch, void *fluxes) {
  const method *all = context;
  task t = task_of(all, term, batch);
  if (t.own->stages == 0)
    return;
  void *stress = t.work[0], *curl = data_of(&all->forces, batch);
  memcpy(stress, curl, (size_t)(all->curls * all->modes * t.layout->lanes) * t.layout->scalar_size);
  for (int side = 0, n = all->d * all->face_modes; side <= all->d; side++)
    work_on_side(&t, side, after(&t, data_of(&all->traces, batch), side * n), curl, stress,
                 after(&t, fluxes, side * n));
  t.algebra->mix(all->d * all->d, all->curls, true, all->modes, t.work[1],
                 after(&t, t.own->numbers, STIFF_CURL), stress);
  t.algebra->shared_product(&all->slopes[1], all->d, false, curl, all->size, t.work[1],
                            all->d * all->modes);
}

static void prepare(void *context, const sw_term *term) {
  method *own = context;
  sw_shown_fill(&own->traces, term, find_traces, own);
  sw_shown_fill(&own->fluxes, term, find_fluxes, own);
}

static void find_force(const void *context, const sw_term *term, const sw_batch_step *step,
                       void *force) {
  const method *all = context;
  task t = task_of(all, term, step->batch);
  const sw_batch_algebra *algebra = t.algebra;
  int d = all->d, n = d * all->face_modes;
  void *sum = t.work[0], *flux = t.work[1], *turned = t.work[2];
  algebra->combine(step->count, sum, -1, data_of(&all->forces, step->batch), 0, step->push);
  for (int side = 0; side <= d; side++) {
    algebra->gather(n, flux, all->fluxes.data.vector, t.own->offsets[side]);
    algebra->combine(n, flux, -1, flux, 1, after(&t, data_of(&all->fluxes, step->batch), side * n));
    algebra->shared_product(&all->values[side][1], d, true, sum, all->size, flux, all->face_modes);
  }
  apply_mass(&t, false, force, sum);
  if (t.own->stages == 0)
    return;
  const void *axes = after(&t, t.own->numbers, AXES);
  algebra->combine(step->count, sum, 1, force, 1, step->push);
  algebra->mix(d, d, false, all->size, turned, axes, sum);
  filter_fields(&t, 0, d, all->size, t.memory_stride - step->count, turned);
  algebra->add_mixed(d, all->size, force, after(&t, axes, 9), turned);
}

const sw_matched_method sw_matched_curl = {length, sizeof(method), init,
                                           clear,  prepare,        find_force};
