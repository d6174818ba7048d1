/* Isotropic solids on cells whose edges lie along the axes, in order. It is the tensor kernel with
 * a diagonal metric and a symmetric stress: that is a third of the law's arithmetic, and the
 * interior passes through the cache half as often. The material may vary. */
#ifndef SW_KERNELS_SIMD_SOLID_H
#define SW_KERNELS_SIMD_SOLID_H

#include "kernels/simd/tensor.h"

enum { MODULUS_SHEAR = 0, MODULUS_TRACE = 2 };

INLINE int axis_of(const sw_task *task, const sw_site *side) {
  return (int)(side - task->kernel->sides) / 2;
}

/* The k-th of the other axes. */
INLINE int tangent(int axis, int k) {
  return k < axis ? k : k + 1;
}

INLINE void solid_traction(int d, const sw_task *task, const sw_site *side, law_points at,
                           const vec *restrict gradients, vec *restrict record) {
  int axis = axis_of(task, side), count = at.count, stride = at.stride;
  vec across = at.metric[axis * (d + 1)], normal = across * (real)side->normal[axis];
  const vec *moduli = at.moduli;
  for (int q = 0; q < count; q++, moduli += side->moduli.step) {
    vec shear = normal * moduli[MODULUS_SHEAR];
    vec stretch = across * gradients[axis * (d + 1) * stride + q], trace = stretch;
    UNROLLED_FOR (int k = 0; k < d - 1; k++) {
      int t = tangent(axis, k);
      vec along = at.metric[t * (d + 1)];
      trace += along * gradients[t * (d + 1) * stride + q];
      record[(2 * t + 1) * count + q] = shear * (across * gradients[(t * d + axis) * stride + q] +
                                                 along * gradients[(axis * d + t) * stride + q]);
    }
    record[(2 * axis + 1) * count + q] =
        normal * moduli[MODULUS_TRACE] * trace + (shear + shear) * stretch;
  }
}

/* It leaves out the fluxes that are zero: those of one tangent's component along the other. */
INLINE void solid_lift(int d, const sw_task *task, const sw_site *side, law_points at,
                       const vec *restrict differences, vec *restrict fluxes) {
  int axis = axis_of(task, side), count = at.count, stride = at.stride;
  vec across = at.metric[axis * (d + 1)], normal = across * (real)side->normal[axis];
  const vec *moduli = at.moduli;
  for (int q = 0; q < count; q++, moduli += side->moduli.step) {
    vec shear = normal * moduli[MODULUS_SHEAR], opening = differences[2 * axis * count + q];
    vec pressure = normal * moduli[MODULUS_TRACE] * opening;
    fluxes[axis * (d + 1) * stride + q] = across * (pressure + (shear + shear) * opening);
    UNROLLED_FOR (int k = 0; k < d - 1; k++) {
      int t = tangent(axis, k);
      vec along = at.metric[t * (d + 1)], slip = shear * differences[2 * t * count + q];
      fluxes[t * (d + 1) * stride + q] = along * pressure;
      fluxes[(t * d + axis) * stride + q] = across * slip;
      fluxes[(axis * d + t) * stride + q] = along * slip;
    }
  }
}

#define SOLID_LAW(d)                                                                               \
  static void solid_traction_##d(const sw_task *task, const sw_site *side, law_points at,          \
                                 const vec *in, vec *out) {                                        \
    solid_traction(d, task, side, at, in, out);                                                    \
  }                                                                                                \
  static void solid_lift_##d(const sw_task *task, const sw_site *side, law_points at,              \
                             const vec *in, vec *out) {                                            \
    solid_lift(d, task, side, at, in, out);                                                        \
  }                                                                                                \
  static const struct sw_law_functions solid_law_##d = {NULL, solid_traction_##d, solid_lift_##d};
SOLID_LAW(2)
SOLID_LAW(3)

/* along_sides, for the derivatives that a traction holds. */
INLINE void along_solid_sides(int d, int n, int axis, bool transposed, const sw_task *task,
                              vec *records, vec *gradients) {
  int count = power(n, d - 1);
  line_tables lines;
  load_tables(n, task, &lines);
  UNROLLED_FOR (int k = 0; k < d - 1; k++)
    for (int pass = 0; pass < 4; pass++) {
      int block = pass / 2 * d + (pass % 2 ? axis : tangent(axis, k));
      vec *values = records + 2 * count * block;
      vec *derivative = gradients + (block * d + tangent(axis, k)) * padded(count);
      sw_fetch_some(task->queue);
      differentiate_array(d - 1, n, k, transposed, &lines, transposed ? derivative : values,
                          transposed ? values : derivative);
    }
}

/* A mass that is one number joins other factors, which spares copying the unknowns. */
INLINE bool has_one_mass(const sw_task *task) {
  return task->kernel->mass_kind == SW_MASS_SCALAR;
}

INLINE vec mass_factor(const sw_task *task) {
  return has_one_mass(task) ? *(const vec *)task->coefficients : (vec){0} + 1;
}

INLINE void solid_publish(int d, int n, const sw_task *task) {
  int count = power(n, d - 1);
  vec *gradients = task->scratch; /* [end][component][direction] */
  vec *values = gradients + 2 * d * d * padded(count);
  vec mass = mass_factor(task);
  for (int a = 0; !has_one_mass(task) && a < d; a++)
    mass_in(task, power(n, d), a, values + a * power(n, d));
  UNROLLED_FOR (int axis = 0; axis < d; axis++) {
    vec *records = (vec *)task->slot + 4 * count * d * axis;
    extrapolate(d, n, axis, task, &mass, has_one_mass(task) ? task->input : values, records,
                gradients);
    along_solid_sides(d, n, axis, false, task, records, gradients);
    for (int end = 0; end < 2; end++)
      publish_side(task, 2 * axis + end, gradients + end * d * d * padded(count),
                   values + d * power(n, d));
  }
}

INLINE vec *stress_entry(int d, int n, vec *stress, int i, int j) {
  return stress + sw_packed(i, j) * padded(power(n, d));
}

/* Gathers the strain in `stress`, where the last derivative of each entry off the diagonal turns it
 * into stress. The components must come in order. */
INLINE void add_strain(int d, int n, int axis, int a, const sw_task *task,
                       const vec *restrict values, vec *restrict stress) {
  const sw_site *interior = &task->kernel->interior;
  vec along = mass_factor(task) * stream_at(task, interior->metric)[axis * (d + 1)];
  const vec *moduli = stream_at(task, interior->moduli);
  int step = interior->moduli.step;
  vec *entry = stress_entry(d, n, stress, axis, a);
  line_tables lines;
  load_tables(n, task, &lines);
  for (int row = 0; row < power(n, d - 2); row++) {
    sw_fetch_some(task->queue);
    for (int i = 0, start = row_start(n, axis, row); i < n; i++, start += row_step(n, axis)) {
      vec line[MAX_LINE], folded[MAX_LINE];
      fold(n, values + start, power(n, axis), line);
      differentiate(n, lines.derivative, false, line, folded);
      unfold(n, folded, line, 1, false);
      if (a > axis) {
        UNROLLED_FOR (int k = 0, q = start; k < n; k++, q += power(n, axis))
          entry[q] = moduli[q * step + MODULUS_SHEAR] * (entry[q] + along * line[k]);
      } else {
        UNROLLED_FOR (int k = 0; k < n; k++)
          entry[start + k * power(n, axis)] = along * line[k];
      }
    }
  }
}

INLINE void normal_stresses(int d, int n, const sw_task *task, vec *restrict stress) {
  const sw_site *interior = &task->kernel->interior;
  const vec *moduli = stream_at(task, interior->moduli);
  for (int q = 0; q < power(n, d); q++, moduli += interior->moduli.step) {
    vec stretches[3], trace = {0};
    UNROLLED_FOR (int i = 0; i < d; i++)
      trace += stretches[i] = stress_entry(d, n, stress, i, i)[q];
    trace *= moduli[MODULUS_TRACE];
    UNROLLED_FOR (int i = 0; i < d; i++)
      stress_entry(d, n, stress, i, i)[q] =
          trace + (moduli[MODULUS_SHEAR] + moduli[MODULUS_SHEAR]) * stretches[i];
  }
}

INLINE void solid_finish(int d, int n, const sw_task *task) {
  const sw_lane_source *sources = task->sources;
  int count = power(n, d - 1);
  vec *records = task->scratch;                        /* [end][component][2][count] */
  vec *side_fluxes = records + 4 * d * count;          /* [end][component][direction] */
  vec *sums = side_fluxes + 2 * d * d * padded(count); /* [component] */
  vec *stress = sums + d * power(n, d);                /* packed */
  for (int a = 0; a < d; a++) {
    const vec *values = has_one_mass(task) ? (const vec *)task->input + a * power(n, d) : sums;
    if (!has_one_mass(task))
      mass_in(task, power(n, d), a, sums);
    UNROLLED_FOR (int axis = 0; axis < d; axis++)
      add_strain(d, n, axis, a, task, values, stress);
  }
  normal_stresses(d, n, task, stress);
  UNROLLED_FOR (int axis = 0; axis < d; axis++) {
    for (int end = 0; end < 2; end++)
      finish_side(task, 2 * axis + end, &sources, records + end * 2 * count * d,
                  side_fluxes + end * d * d * padded(count), stress_entry(d, n, stress, d, 0));
    along_solid_sides(d, n, axis, true, task, records, side_fluxes);
    vec out = mass_factor(task) * (real)(has_one_mass(task) ? task->scale : 1);
    const vec scales[2] = {out * stream_at(task, task->kernel->interior.metric)[axis * (d + 1)],
                           out};
    for (int a = 0; a < d; a++)
      integrate_component(d, n, axis, a, task, scales, stress_entry(d, n, stress, axis, a), records,
                          side_fluxes, has_one_mass(task) ? task->result : sums);
  }
  for (int a = 0; !has_one_mass(task) && a < d; a++)
    mass_out(task, power(n, d), a, sums + a * power(n, d));
}

#endif
