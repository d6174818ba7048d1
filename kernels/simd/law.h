/* The material law, point by point. Reference gradients and fluxes are arrays
 * [component][direction][stride]. */
#ifndef SW_KERNELS_SIMD_LAW_H
#define SW_KERNELS_SIMD_LAW_H

#include "kernels/simd/kernel.h"
#include "kernels/simd/lanes.h"

/* Some points of a site, with the coefficients of the first. */
typedef struct {
  int count, stride;
  const vec *metric, *moduli;
} law_points;

typedef void side_function(const sw_task *task, const sw_site *side, law_points at, const vec *in,
                           vec *out);

struct sw_law_functions {
  /* Turns the interior's gradients into fluxes. */
  void (*stress)(const sw_task *task, law_points at, vec *gradients);
  /* From a side's gradients to the tractions in its record. */
  side_function *traction;
  /* The transpose: from the jumps in a record of differences to the side's fluxes. */
  side_function *lift;
};

INLINE const vec *stream_at(const sw_task *task, sw_stream stream) {
  return (const vec *)task->coefficients + stream.offset;
}

INLINE law_points all_points(const sw_task *task, const sw_site *site, int stride) {
  return (law_points){site->count, stride, stream_at(task, site->metric),
                      stream_at(task, site->moduli)};
}

INLINE vec strided_dot(int count, const vec *a, int a_step, const vec *b, int b_step) {
  vec sum = a[0] * b[0];
  SHORT_FOR (int i = 1; i < count; i++)
    sum += a[i * a_step] * b[i * b_step];
  return sum;
}

INLINE vec symmetric_row_dot(int count, const vec *packed, int row, const vec *x, int step) {
  vec sum = packed[sw_packed(row, 0)] * x[0];
  SHORT_FOR (int i = 1; i < count; i++)
    sum += packed[sw_packed(row, i)] * x[i * step];
  return sum;
}

/* Tensors at a point are indexed i·m + a, as C is. */
INLINE void to_physical(int d, int m, const vec *metric, const vec *in, int stride, vec *out) {
  SHORT_FOR (int a = 0; a < m; a++)
    SHORT_FOR (int i = 0; i < d; i++)
      out[i * m + a] = strided_dot(d, metric + i, d, in + a * d * stride, stride);
}

INLINE void to_reference(int d, int m, const vec *metric, const vec *in, int stride,
                         vec *restrict out) {
  SHORT_FOR (int a = 0; a < m; a++)
    SHORT_FOR (int r = 0; r < d; r++)
      out[(a * d + r) * stride] = strided_dot(d, metric + r * d, 1, in + a, m);
}

INLINE void apply_moduli(sw_law law, int d, int m, const vec *moduli, const vec *in, vec *out) {
  if (law == SW_MATRIX_LAW) {
    SHORT_FOR (int i = 0; i < d; i++)
      SHORT_FOR (int a = 0; a < m; a++) {
        vec sum = {0};
        SHORT_FOR (int j = 0; j < d; j++)
          SHORT_FOR (int b = 0; b < m; b++)
            sum += moduli[sw_packed(i * m + a, j * m + b)] * in[j * m + b];
        out[i * m + a] = sum;
      }
    return;
  }
  vec trace = in[0];
  SHORT_FOR (int i = 1; i < d; i++)
    trace += in[i * d + i];
  trace *= moduli[2];
  SHORT_FOR (int i = 0; i < d; i++)
    SHORT_FOR (int a = 0; a < d; a++)
      out[i * d + a] = i == a ? trace + (moduli[0] + moduli[1]) * in[i * d + i]
                              : moduli[0] * in[i * d + a] + moduli[1] * in[a * d + i];
}

INLINE void physical_normal(int d, const vec *metric, const real *reference, vec *normal) {
  SHORT_FOR (int i = 0; i < d; i++) {
    normal[i] = metric[i] * reference[0];
    SHORT_FOR (int r = 1; r < d; r++)
      normal[i] += metric[r * d + i] * reference[r];
  }
}

INLINE void stress(sw_law law, int d, int m, const sw_task *task, law_points at, vec *gradients) {
  const sw_site *site = &task->kernel->interior;
  const vec *metric = at.metric;
  const vec *moduli = at.moduli;
  int stride = at.stride;
  for (int q = 0; q < at.count; q++, metric += site->metric.step, moduli += site->moduli.step) {
    vec strain[SW_MAX_GRADIENT];
    vec sigma[SW_MAX_GRADIENT];
    if (law != SW_SCALAR_LAW) {
      to_physical(d, m, metric, gradients + q, stride, strain);
      apply_moduli(law, d, m, moduli, strain, sigma);
      to_reference(d, m, metric, sigma, stride, gradients + q);
      continue;
    }
    SHORT_FOR (int i = 0; i < d; i++) {
      sigma[i] = metric[sw_packed(i, i)] * gradients[i * stride + q];
      SHORT_FOR (int r = i + 1; r < d; r++)
        sigma[i] += metric[sw_packed(r, i)] * gradients[r * stride + q];
      sigma[i] *= moduli[0];
    }
    SHORT_FOR (int r = 0; r < d; r++)
      gradients[r * stride + q] = strided_dot(r + 1, metric + sw_packed(r, 0), 1, sigma, 1);
  }
}

INLINE void traction(sw_law law, int d, int m, const sw_site *side, law_points at,
                     const vec *restrict gradients, vec *restrict record) {
  const real reference[3] = {(real)side->normal[0], (real)side->normal[1], (real)side->normal[2]};
  const vec *metric = at.metric;
  const vec *moduli = at.moduli;
  int count = at.count;
  int stride = at.stride;
  for (int q = 0; q < count; q++, metric += side->metric.step, moduli += side->moduli.step) {
    vec *tractions = record + count + q;
    if (law == SW_SCALAR_LAW) {
      *tractions = moduli[0] * strided_dot(d, metric, 1, gradients + q, stride);
      continue;
    }
    vec strain[SW_MAX_GRADIENT];
    vec sigma[SW_MAX_GRADIENT];
    vec normal[3];
    to_physical(d, m, metric, gradients + q, stride, strain);
    apply_moduli(law, d, m, moduli, strain, sigma);
    physical_normal(d, metric, reference, normal);
    SHORT_FOR (int a = 0; a < m; a++)
      tractions[2 * count * a] = strided_dot(d, normal, 1, sigma + a, m);
  }
}

INLINE void lift(sw_law law, int d, int m, const sw_site *side, law_points at,
                 const vec *restrict differences, vec *restrict fluxes) {
  const real reference[3] = {(real)side->normal[0], (real)side->normal[1], (real)side->normal[2]};
  const vec *metric = at.metric;
  const vec *moduli = at.moduli;
  int count = at.count;
  int stride = at.stride;
  for (int q = 0; q < count; q++, metric += side->metric.step, moduli += side->moduli.step) {
    const vec *jumps = differences + q;
    if (law == SW_SCALAR_LAW) {
      vec jump = moduli[0] * *jumps;
      SHORT_FOR (int r = 0; r < d; r++)
        fluxes[r * stride + q] = metric[r] * jump;
      continue;
    }
    vec strain[SW_MAX_GRADIENT];
    vec sigma[SW_MAX_GRADIENT];
    vec normal[3];
    physical_normal(d, metric, reference, normal);
    SHORT_FOR (int i = 0; i < d; i++)
      SHORT_FOR (int a = 0; a < m; a++)
        strain[i * m + a] = normal[i] * jumps[2 * count * a];
    apply_moduli(law, d, m, moduli, strain, sigma);
    to_reference(d, m, metric, sigma, stride, fluxes + q);
  }
}

#define LAW(name, law, d, m)                                                                       \
  static void name##_stress(const sw_task *task, law_points at, vec *gradients) {                  \
    stress(law, d, m, task, at, gradients);                                                        \
  }                                                                                                \
  static void name##_traction(const sw_task *task, const sw_site *side, law_points at,             \
                              const vec *in, vec *out) {                                           \
    (void)task;                                                                                    \
    traction(law, d, m, side, at, in, out);                                                        \
  }                                                                                                \
  static void name##_lift(const sw_task *task, const sw_site *side, law_points at, const vec *in,  \
                          vec *out) {                                                              \
    (void)task;                                                                                    \
    lift(law, d, m, side, at, in, out);                                                            \
  }                                                                                                \
  static const struct sw_law_functions name = {name##_stress, name##_traction, name##_lift};

LAW(scalar_1d, SW_SCALAR_LAW, 1, 1)
LAW(scalar_2d, SW_SCALAR_LAW, 2, 1)
LAW(scalar_3d, SW_SCALAR_LAW, 3, 1)
LAW(isotropic_2d, SW_ISOTROPIC_LAW, 2, 2)
LAW(isotropic_3d, SW_ISOTROPIC_LAW, 3, 3)
LAW(matrix_2d, SW_MATRIX_LAW, 2, 2)
LAW(matrix_3d, SW_MATRIX_LAW, 3, 3)
LAW(one_component_2d, SW_MATRIX_LAW, 2, 1)
LAW(one_component_3d, SW_MATRIX_LAW, 3, 1)
LAW(matrix_any, SW_MATRIX_LAW, task->kernel->dimension, task->kernel->components)

static const struct sw_law_functions *choose_law(const sw_kernel *kernel) {
  int d = kernel->dimension;
  if (d == 1)
    return kernel->law == SW_SCALAR_LAW ? &scalar_1d : &matrix_any;
  if (kernel->law == SW_SCALAR_LAW)
    return d == 2 ? &scalar_2d : &scalar_3d;
  if (kernel->law == SW_ISOTROPIC_LAW)
    return d == 2 ? &isotropic_2d : &isotropic_3d;
  if (kernel->components == 1)
    return d == 2 ? &one_component_2d : &one_component_3d;
  if (kernel->components == d)
    return d == 2 ? &matrix_2d : &matrix_3d;
  return &matrix_any;
}

/* Of `stress` at one point. */
static int stress_flops(const sw_kernel *kernel) {
  int d = kernel->dimension;
  int rows = d * kernel->components;
  if (kernel->law == SW_SCALAR_LAW)
    return 2 * d * d + d;
  int moduli = kernel->law == SW_MATRIX_LAW ? rows * (2 * rows - 1) : 3 * d * d + 1;
  return 2 * rows * (2 * d - 1) + moduli;
}

#endif
