/* A scalar field in the matched layer. Each cell is a face times a line, and nothing varies along
 * that line, so the operator's part along it is one-dimensional: c² times a matrix on each line of
 * nodes. The layer puts (1/s) ∂ (1/s) ∂ in its place, and leaves the other parts alone. */
#include "kernels/space/field.h"
#include "kernels/space/layer_profile.h"
#include "kernels/support/memory.h"
#include "solver/stepping/matched/method.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  int count;
  sw_matched_lines directions[3];
  int64_t offsets[3][2][SW_MAX_LANES]; /* of the traces across each end */
  sw_lane_matrix
      speeds; /* of a prism whose material varies, in place of the weights; else no rows */
} batch_lines;

typedef struct {
  sw_shown traces;
  batch_lines **batches; /* [batch_count] */
  int32_t batch_count;
  sw_store arrays;
} method;

typedef struct {
  method *own;
  const sw_motion *motion;
  const sw_index *cells;
  int cell_count;
  double unit; /* of length: a width of the layer */
  sw_lane_array array;
  sw_error *error;
} builder;

static int line_count(const sw_space *space, sw_index cell) {
  return space->cells[cell].size / (space->cells[cell].degree + 1);
}

static int trace_length(const sw_space *space, sw_index cell) {
  return __builtin_popcount(space->mesh->cells[cell].beyond) * 4 * line_count(space, cell);
}

static int length(const sw_space *space, sw_index cell) {
  return __builtin_popcount(space->mesh->cells[cell].beyond) * 2 *
         (space->cells[cell].size + line_count(space, cell));
}

static const void *share_tables(const builder *b, int degree) {
  enum { MOST = SW_MAX_DEGREE + 1 };
  int n = degree + 1;
  double tables[(4 + MOST) * MOST] = {0}, slopes[MOST][3];
  for (int end = 0; end < 2; end++) {
    sw_basis_at(SW_LINE, degree, (double[3]){end}, &tables[end * n], slopes);
    cblas_daxpy(n, end ? 1 : -1, slopes[0], 3, &tables[(2 + end) * n], 1);
  }
  const sw_rule *rule = &b->motion->space->rules[SW_LINE][n];
  for (int q = 0; q < n; q++) {
    sw_basis_at(SW_LINE, degree, rule->points[q], NULL, slopes);
    cblas_dger(CblasRowMajor, n, n, rule->weights[q], slopes[0], 3, slopes[0], 3, &tables[4 * n],
               n);
  }
  return sw_share_scalars(&b->array, (4 + n) * n, tables, b->error);
}

static double penalty_of(const builder *b, sw_index cell, sw_index face, double width) {
  return sw_penalty_at(b->motion->options.penalty, cell, face,
                       &(sw_sample){.area = 1, .volume = width}) *
         b->unit;
}

/* Returns the offset of the neighbour's traces, or SW_NONE. */
static int64_t describe_end(const builder *b, sw_index cell, int direction, sw_layer_step step,
                            int end, double *numbers) {
  const sw_space *space = b->motion->space;
  const sw_open_layer *layer = &space->mesh->layer;
  int index = step.index + (end == step.outer_end ? 1 : -1);
  if (index < 0)
    return SW_NONE;
  sw_cell_face face =
      sw_face_on_side(space->mesh, cell,
                      space->mesh->cells[cell].shape == SW_PRISM ? 3 + end : 2 * step.along + end);
  sw_index other = sw_cell_across(space->mesh, face);
  numbers[SW_END_SHARE] = other == SW_NONE ? 1 : 0.5;
  numbers[SW_END_PENALTY] = penalty_of(b, cell, face.face, layer->widths[step.index]);
  if (other == SW_NONE)
    return SW_NONE;
  numbers[SW_END_PENALTY_ACROSS] = penalty_of(b, other, face.face, layer->widths[index]);
  sw_matched_filter(b->motion, 0, layer->rates[index], numbers + SW_END_FILTER);
  return sw_shown_offset(&b->own->traces, other,
                         (4 * direction + 2 * !end) * line_count(space, cell));
}

/* The square of the speed along an axis, in widths a step. */
static double speed_at(const builder *b, const sw_sampler *sampler, const double reference[3],
                       int axis, sw_sample *sample) {
  const sw_mesh *mesh = b->motion->space->mesh;
  double modulus = 0;
  if (!sw_sample_cell(sampler, reference, sample, b->error))
    return 0;
  sw_material_normal_matrix(&sample->material, mesh->dimension, 1, mesh->layer.frame[axis],
                            &modulus);
  return modulus / sample->material.rho * pow(b->motion->options.step / b->unit, 2);
}

static void weigh_lines(const builder *b, sw_index cell, sw_layer_step step, sw_lines lines,
                        double *weights) {
  const sw_space *space = b->motion->space;
  sw_sampler sampler;
  sw_sample sample;
  sw_sampler_init(&sampler, space, cell);
  bool by_node = !space->cells[cell].uniform && sampler.map.shape != SW_PRISM;
  for (int line = 0; line < lines.count / lines.points; line++) {
    int node = line / lines.stride * lines.stride * lines.points + line % lines.stride;
    weights[line] =
        !by_node && !space->cells[cell].uniform ? 1
        : by_node || line == 0
            ? speed_at(b, &sampler, sw_cell_rule(space, cell)->points[node], step.axis, &sample)
            : weights[0];
  }
}

/* In the orthonormal basis of the prism's triangle. */
static void weigh_prism(const builder *b, sw_index cell, int axis, double *matrix) {
  const sw_space *space = b->motion->space;
  const sw_rule *rule = sw_cell_rule(space, cell);
  int count = line_count(space, cell);
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  for (int q = 0; q < rule->count && !sw_failed(b->error); q++) {
    sw_sample sample = {0};
    double values[SW_MAX_BASIS_SIZE];
    if (rule->points[q][2] != rule->points[0][2])
      continue;
    double speed = speed_at(b, &sampler, rule->points[q], axis, &sample);
    sw_cell_basis_at(space, cell, rule->points[q], values, NULL);
    cblas_dger(CblasRowMajor, count, count,
               rule->weights[q] * sample.volume * sample.material.rho * speed, values, 1, values, 1,
               matrix, count);
  }
}

static void build_direction(builder *b, batch_lines *batch, int k) {
  const sw_space *space = b->motion->space;
  const sw_space_cell *first = &space->cells[b->cells[0]];
  sw_matched_lines *own = &batch->directions[k];
  sw_layer_step steps[SW_MAX_LANES][3];
  if (!sw_lane_array_begin(&b->array, SW_LINE_ENDS + 2 * SW_END_NUMBERS, b->error))
    return;
  memset(batch->offsets[k], SW_NONE, sizeof batch->offsets[k]);
  for (int lane = 0; lane < b->cell_count; lane++) {
    double *numbers = sw_lane_entries(&b->array, lane);
    sw_layer_steps(space->mesh, b->cells[lane], steps[lane]);
    sw_layer_step step = steps[lane][k];
    own->lines =
        (sw_lines){first->degree + 1, sw_line_stride(space, b->cells[0], step.along), first->size};
    sw_matched_filter(b->motion, 0, space->mesh->layer.rates[step.index], numbers + SW_LINE_FILTER);
    numbers[SW_LINE_ROOT] = sqrt(b->unit / space->mesh->layer.widths[step.index]);
    for (int end = 0; end < 2; end++)
      batch->offsets[k][end][lane] = describe_end(b, b->cells[lane], k, step, end,
                                                  numbers + SW_LINE_ENDS + end * SW_END_NUMBERS);
  }
  own->numbers = sw_lane_array_share(&b->array, b->error);
  own->tables = share_tables(b, first->degree);
  int count = line_count(space, b->cells[0]);
  if (!sw_lane_array_begin(&b->array, count, b->error))
    return;
  for (int lane = 0; lane < b->cell_count; lane++)
    weigh_lines(b, b->cells[lane], steps[lane][k], own->lines, sw_lane_entries(&b->array, lane));
  own->weights = sw_lane_array_share(&b->array, b->error);
  if (first->uniform || space->mesh->cells[b->cells[0]].shape != SW_PRISM ||
      !sw_lane_array_begin(&b->array, count * count, b->error))
    return;
  for (int lane = 0; lane < b->cell_count; lane++)
    weigh_prism(b, b->cells[lane], steps[lane][k].axis, sw_lane_entries(&b->array, lane));
  batch->speeds = sw_lane_array_square(&b->array, count, b->error);
}

static void init(void *context, const sw_term *term, sw_error *error) {
  method *own = context;
  const sw_motion *motion = term->motion;
  const sw_layout *layout = motion->layout;
  own->batches = sw_new(batch_lines *, layout->batch_count, error);
  if (!sw_shown_init(&own->traces, motion, trace_length, error))
    return;
  own->batch_count = layout->batch_count;
  builder b = {own, motion, .unit = motion->space->mesh->layer.widths[0],
               .array = {layout, &own->arrays, .count = 0}, .error = error};
  for (int32_t batch = 0; batch < layout->batch_count && !sw_failed(error); batch++) {
    b.cells = layout->cells + (int64_t)batch * layout->lanes;
    b.cell_count = layout->batches[batch].cell_count;
    int count = __builtin_popcount(motion->space->mesh->cells[b.cells[0]].beyond);
    batch_lines *lines = own->batches[batch] = count > 0 ? sw_new(batch_lines, 1, error) : NULL;
    for (; lines && lines->count < count; lines->count++)
      build_direction(&b, lines, lines->count);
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
}

static void trace(const void *context, const sw_term *term, int32_t batch, void *traces) {
  const sw_motion *motion = term->motion;
  const batch_lines *own = ((const method *)context)->batches[batch];
  for (int k = 0; k < own->count; k++) {
    const sw_matched_lines *lines = &own->directions[k];
    motion->algebra->trace_lines(
        lines,
        sw_lanes_after(motion->layout, traces, 4 * k * lines->lines.count / lines->lines.points),
        sw_vector_batch(motion->layout, motion->value, batch));
  }
}

static void prepare(void *own, const sw_term *term) {
  sw_shown_fill(&((method *)own)->traces, term, trace, own);
}

static void find_force(const void *context, const sw_term *term, const sw_batch_step *step,
                       void *force) {
  void *work = sw_term_scratch(term, 1);
  const method *all = context;
  const batch_lines *own = all->batches[step->batch];
  const sw_layout *layout = term->motion->layout;
  const sw_batch_algebra *algebra = term->motion->algebra;
  int points = own->directions[0].lines.points, count = step->count / points;
  size_t bytes = (size_t)(step->count * layout->lanes) * layout->scalar_size;
  void *memory = sw_vector_batch(&term->fields[0]->layout, term->fields[0]->vector, step->batch);
  void *unweighted =
      own->speeds.rows > 0 ? memset(sw_lanes_after(layout, work, 4 * count), 0, bytes) : force;
  memset(force, 0, bytes);
  for (int k = 0; k < own->count; k++) {
    for (int end = 0; end < 2; end++)
      algebra->gather(2 * count, sw_lanes_after(layout, work, 2 * end * count),
                      all->traces.data.vector, own->offsets[k][end]);
    algebra->match_lines(&own->directions[k], unweighted,
                         sw_lanes_after(layout, memory, 2 * k * (step->count + count)), work,
                         step->value);
  }
  for (int i = 0; own->speeds.rows > 0 && i < points; i++)
    algebra->add_product(&own->speeds, sw_lanes_after(layout, force, i * count),
                         sw_lanes_after(layout, unweighted, i * count));
}

const sw_matched_method sw_matched_scalar = {length, sizeof(method), init,
                                             clear,  prepare,        find_force};
