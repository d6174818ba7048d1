#include "solver/stepping/losses/stretch.h"

#include "kernels/physics/waves.h"
#include "kernels/space/layer_profile.h"
#include "kernels/space/sample.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { MOST = SW_MAX_DEGREE + 1 };

/* The eigenvectors on the line's nodes, one a row, and the eigenvalues. */
static void decompose(const sw_open_layer *layer, int degree, sw_layer_step step, double *vectors,
                      double *rates) {
  int n = degree + 1;
  double matrix[MOST * MOST], work[4 * MOST], points[MOST], weights[MOST], legendre[MOST];
  sw_profile_damping(degree, layer->cells, step.index, matrix);
  LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', n, matrix, n, rates, work, 4 * MOST);
  sw_gauss_points(n, 0, points, weights);
  for (int i = 0; i < n; i++) {
    rates[i] = fmax(rates[i], 0) / layer->widths[step.index];
    sw_legendre_at(degree, step.outer_end ? points[i] : 1 - points[i], legendre);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, n, n, sqrt(weights[i]), matrix, n, legendre, 1, 0,
                vectors + i, n);
  }
}

static bool is_turned(const sw_space *space, sw_index cell) {
  return sw_field_turns(space, cell) && !sw_layer_is_aligned(&space->mesh->layer);
}

/* By component. One that carries no wave along the axis takes the slowest speed. */
static void find_speeds(const sw_space *space, sw_index cell, const sw_material *material, int axis,
                        double *speeds) {
  const sw_open_layer *layer = &space->mesh->layer;
  int d = space->mesh->dimension, m = sw_cell_components(space, cell);
  double normal[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS], slowest = 0, fastest = 0;
  sw_material_normal_matrix(material, d, m, layer->frame[axis], normal);
  for (int a = 0; a < m; a++) {
    double modulus = is_turned(space, cell) ? 0 : normal[a * m + a];
    for (int k = 0; is_turned(space, cell) && k < m * m; k++)
      modulus += layer->frame[a][k / m] * normal[k] * layer->frame[a][k % m];
    speeds[a] = sqrt(fmax(modulus, 0) / material->rho);
    if (!(modulus > 1e-9 * cblas_dasum(m, normal, m + 1))) {
      sw_material_speeds(material, d, m, &slowest, &fastest);
      speeds[a] = slowest;
    }
  }
}

/* D in the eigenvectors. The material does not vary along their directions. */
static bool find_rates(const sw_space *space, sw_index cell, double *all, sw_error *error) {
  sw_layer_step steps[3];
  sw_sampler sampler;
  sw_sample sample;
  sw_sampler_init(&sampler, space, cell);
  const sw_space_cell *own = &space->cells[cell];
  const sw_shape_info *shape = &sw_shapes[sampler.map.shape];
  bool by_node = shape->tensor && !own->uniform;
  for (int k = sw_layer_steps(space->mesh, cell, steps) - 1; k >= 0; k--) {
    double vectors[MOST * MOST], rates[MOST], speeds[SW_MAX_COMPONENTS] = {0};
    int stride = sw_line_stride(space, cell, steps[k].along), n = own->degree + 1;
    decompose(&space->mesh->layer, own->degree, steps[k], vectors, rates);
    for (int i = 0; i < own->size; i++) {
      if (by_node || i == 0) {
        if (!sw_sample_cell(&sampler,
                            by_node ? space->rules[sampler.map.shape][n].points[i] : shape->centre,
                            &sample, error))
          return false;
        find_speeds(space, cell, &sample.material, steps[k].axis, speeds);
      }
      for (int a = 0; a < own->components; a++)
        all[a * own->size + i] += speeds[a] * rates[i / stride % n];
    }
  }
  return true;
}

static bool share_vectors(sw_stretch *stretch, const sw_space *space, const sw_index *cells,
                          int cell_count, sw_lane_array *array, sw_error *error) {
  int degree = space->cells[cells[0]].degree, m = stretch->components;
  for (int k = 0;
       k < stretch->count && sw_lane_array_begin(array, (degree + 1) * (degree + 1), error); k++) {
    for (int lane = 0; lane < cell_count; lane++) {
      sw_layer_step steps[3];
      sw_layer_steps(space->mesh, cells[lane], steps);
      decompose(&space->mesh->layer, degree, steps[k], sw_lane_entries(array, lane),
                (double[MOST]){0});
      stretch->lines[k] = (sw_lines){degree + 1, sw_line_stride(space, cells[lane], steps[k].along),
                                     m * stretch->size};
    }
    stretch->vectors[k] = sw_lane_array_share(array, error);
  }
  if (is_turned(space, cells[0]) && sw_lane_array_begin(array, m * m, error)) {
    for (int k = 0; k < cell_count * m * m; k++)
      array->entries[k] = space->mesh->layer.frame[k / m % m][k % m];
    stretch->axes = sw_lane_array_share(array, error);
  }
  return !sw_failed(error);
}

bool sw_stretch_init(sw_stretch *stretch, const sw_operator *op, int32_t batch, double step,
                     sw_stretch_function *function, double parameter, sw_lane_array *array,
                     sw_error *error) {
  const sw_space *space = sw_operator_space(op);
  const sw_layout *layout = sw_operator_layout(op);
  const sw_index *cells = layout->cells + (int64_t)batch * layout->lanes;
  int cell_count = layout->batches[batch].cell_count, unknowns = layout->batches[batch].unknowns;
  if (space->mesh->layer.kind != SW_STRETCHED_LAYER || space->mesh->layer.simplices ||
      !space->mesh->cells[cells[0]].beyond)
    return true;
  *stretch =
      (sw_stretch){__builtin_popcount(space->mesh->cells[cells[0]].beyond),
                   space->cells[cells[0]].components, space->cells[cells[0]].size, .axes = NULL};
  if (!share_vectors(stretch, space, cells, cell_count, array, error) ||
      !sw_lane_array_begin(array, unknowns, error))
    return false;
  for (int lane = 0; lane < cell_count; lane++)
    if (!find_rates(space, cells[lane], sw_lane_entries(array, lane), error))
      return false;
  for (int k = 0; k < cell_count * unknowns; k++)
    array->entries[k] = function(array->entries[k] * step / 2, parameter);
  stretch->diagonal = sw_lane_array_share(array, error);
  return stretch->diagonal != NULL;
}

void sw_stretch_apply(const sw_stretch *stretch, const sw_batch_algebra *algebra, void *out,
                      const void *x, void *work) {
  int m = stretch->components;
  void *modes = stretch->axes ? work : out;
  if (stretch->axes)
    algebra->mix(m, m, false, stretch->size, modes, stretch->axes, x);
  for (int k = 0; k < stretch->count; k++)
    algebra->along_lines(stretch->lines[k], stretch->vectors[k], false, modes,
                         k > 0 || stretch->axes ? modes : x);
  algebra->multiply(m * stretch->size, modes, modes, stretch->diagonal);
  for (int k = 0; k < stretch->count; k++)
    algebra->along_lines(stretch->lines[k], stretch->vectors[k], true, modes, modes);
  if (stretch->axes)
    algebra->mix(m, m, true, stretch->size, out, stretch->axes, modes);
}
