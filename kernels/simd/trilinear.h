/* The metric of straight-edged hexahedra, computed from their twelve edges each time it is needed.
 * Stored, it would be ten times the size of a scalar field, and slower to read than to compute.
 *
 * The edges are coefficients [axis][corner of the other two axes][coordinate]. */
#ifndef SW_KERNELS_SIMD_TRILINEAR_H
#define SW_KERNELS_SIMD_TRILINEAR_H

#include "kernels/simd/flux.h"
#include "kernels/simd/lines.h"

typedef struct {
  vec x, y, z;
} triple;

INLINE triple between(triple a, triple b, real share) {
  return (triple){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y), a.z + share * (b.z - a.z)};
}

INLINE triple cross(triple a, triple b) {
  return (triple){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

INLINE vec inner(triple a, triple b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* The rows of det J · J⁻¹ from the columns of J. Returns 1 / |det J|. */
INLINE vec cofactors(triple first, triple second, triple third, triple rows[3]) {
  rows[0] = cross(second, third);
  rows[1] = cross(third, first);
  rows[2] = cross(first, second);
  return 1 / absolute(inner(rows[0], first));
}

INLINE void put_row(triple row, vec scale, vec *out) {
  out[0] = row.x * scale;
  out[1] = row.y * scale;
  out[2] = row.z * scale;
}

INLINE const triple *edges_along(const sw_task *task, int axis) {
  return (const triple *)stream_at(task, task->kernel->edges) + 4 * axis;
}

/* What to do at a side's points. The scalar law's work is light, so it is done on the spot. */
typedef enum { WRITE_METRIC, SCALAR_TRACTION, SCALAR_FLUXES } side_work;

typedef struct {
  int stride;
  vec *metric_or_gradients, *record;
  const facing *facing;
} side_data;

/* The Jacobian's columns at a point of a side: across it, and along its two axes. */
typedef struct {
  int axes[3];
  triple columns[3];
} side_frame;

INLINE void work_at(side_work work, const sw_task *task, const sw_site *side, int q,
                    const side_frame *frame, real outward, side_data data) {
  triple rows[3];
  vec weight = cofactors(frame->columns[0], frame->columns[1], frame->columns[2], rows);
  vec *out = data.metric_or_gradients;
  if (work == WRITE_METRIC) {
    weight = square_root(weight);
    UNROLLED_FOR (int k = 0; k < 3; k++)
      put_row(rows[k], weight, out + 9 * q + 3 * frame->axes[k]);
    return;
  }
  weight *= outward * stream_at(task, side->moduli)[q * side->moduli.step];
  triple turned = cross(frame->columns[0], rows[0]); /* gives two products of rows at less cost */
  vec along[3] = {inner(rows[0], rows[0]), inner(frame->columns[2], turned),
                  -inner(frame->columns[1], turned)};
  if (work == SCALAR_TRACTION) {
    vec sum = along[0] * out[frame->axes[0] * data.stride + q];
    UNROLLED_FOR (int k = 1; k < 3; k++)
      sum += along[k] * out[frame->axes[k] * data.stride + q];
    data.record[side->count + q] = weight * sum;
    return;
  }
  vec jump = difference(data.facing, q);
  data.record[q] =
      stream_at(task, side->penalty)[q] * jump + difference(data.facing, side->count + q);
  UNROLLED_FOR (int k = 0; k < 3; k++)
    out[frame->axes[k] * data.stride + q] = along[k] * (weight * jump);
}

INLINE void over_side(side_work work, const sw_task *shared_task, int side, side_data data) {
  const sw_task task = *shared_task; /* copies, which the stores below cannot alias */
  const sw_site site = task.kernel->sides[side];
  const real *points = task.kernel->lines.points;
  int n = task.kernel->points;
  int r = side / 2;
  int a = r == 0 ? 1 : 0;
  int b = r == 2 ? 1 : 2;
  /* Of the four edges along a and along b, two lie in the side. */
  const triple *across_side = edges_along(&task, r);
  const triple *along_a = edges_along(&task, a) + side % 2 * (r < b ? 1 : 2);
  const triple *along_b = edges_along(&task, b) + side % 2 * (r < a ? 1 : 2);
  real outward = (real)site.normal[r];
  triple columns_b[MAX_LINE];
  for (int i = 0; i < n; i++)
    columns_b[i] = between(along_b[0], along_b[r < a ? 2 : 1], points[i]);
  for (int j = 0; j < n; j++) {
    sw_fetch_some(task.queue);
    triple column_a = between(along_a[0], along_a[r < b ? 2 : 1], points[j]);
    triple low = between(across_side[0], across_side[2], points[j]);
    triple high = between(across_side[1], across_side[3], points[j]);
    for (int i = 0; i < n; i++) {
      side_frame frame = {{r, a, b}, {between(low, high, points[i]), column_a, columns_b[i]}};
      work_at(work, &task, &site, j * n + i, &frame, outward, data);
    }
  }
}

/* Writes a side's W. */
static void trilinear_metric(const sw_task *task, int side, vec *metric) {
  over_side(WRITE_METRIC, task, side, (side_data){.metric_or_gradients = metric});
}

/* The scalar law's `traction`. */
static void trilinear_traction(const sw_task *task, int side, int stride, const vec *gradients,
                               vec *record) {
  over_side(SCALAR_TRACTION, task, side, (side_data){stride, (vec *)gradients, record, NULL});
}

/* The scalar law's differences, `lift` and `penalise` in one. */
static void trilinear_fluxes(const sw_task *task, int side, int stride, const facing *shared,
                             vec *record, vec *fluxes) {
  facing f = *shared;
  over_side(SCALAR_FLUXES, task, side, (side_data){stride, fluxes, record, &f});
}

INLINE void scalar_stress_at(const triple rows[3], vec weight, int stride, vec *gradient) {
  vec g[3] = {gradient[0], gradient[stride], gradient[2 * stride]};
  triple flux = {weight * (rows[0].x * g[0] + rows[1].x * g[1] + rows[2].x * g[2]),
                 weight * (rows[0].y * g[0] + rows[1].y * g[1] + rows[2].y * g[2]),
                 weight * (rows[0].z * g[0] + rows[1].z * g[1] + rows[2].z * g[2])};
  UNROLLED_FOR (int r = 0; r < 3; r++)
    gradient[r * stride] = inner(rows[r], flux);
}

/* The law's `stress`, a plane of points at a time. `spare` has room for 12·n² vectors. */
static void trilinear_stress(const sw_task *task, int stride, vec *gradients, vec *spare) {
  const sw_kernel *kernel = task->kernel;
  const real *points = kernel->lines.points;
  const triple *edges = edges_along(task, 0);
  const vec *moduli = stream_at(task, kernel->interior.moduli);
  int step = kernel->interior.moduli.step;
  int n = kernel->points;
  triple *third = (triple *)spare;
  vec *metric = spare + 3 * n * n;
  for (int j = 0; j < n; j++) {
    triple low = between(edges[8], edges[10], points[j]);
    triple high = between(edges[9], edges[11], points[j]);
    for (int i = 0; i < n; i++)
      third[j * n + i] = between(low, high, points[i]);
  }
  for (int k = 0; k < n; k++, gradients += n * n, moduli += n * n * step) {
    triple second[MAX_LINE];
    triple low = between(edges[4], edges[6], points[k]);
    triple high = between(edges[5], edges[7], points[k]);
    for (int i = 0; i < n; i++)
      second[i] = between(low, high, points[i]);
    low = between(edges[0], edges[2], points[k]);
    high = between(edges[1], edges[3], points[k]);
    for (int j = 0, q = 0; j < n; j++) {
      triple first = between(low, high, points[j]);
      sw_fetch_some(task->queue);
      for (int i = 0; i < n; i++, q++) {
        triple rows[3];
        vec weight = cofactors(first, second[i], third[q], rows);
        if (kernel->law == SW_SCALAR_LAW) {
          scalar_stress_at(rows, weight * moduli[q * step], stride, gradients + q);
          continue;
        }
        weight = square_root(weight);
        UNROLLED_FOR (int r = 0; r < 3; r++)
          put_row(rows[r], weight, metric + 9 * q + 3 * r);
      }
    }
    if (kernel->law != SW_SCALAR_LAW)
      kernel->law_functions->stress(task, (law_points){n * n, stride, metric, moduli}, gradients);
  }
}

#endif
