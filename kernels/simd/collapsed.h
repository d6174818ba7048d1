/* Triangles and tetrahedra that are curved, or whose material varies.
 *
 * Gradients and traces are taken on the modes, as on affine cells. They then go to the points by
 * sum factorisation. The slot keeps the gradient's modes, after the records, so that the full mass
 * matrix is applied only once on the way in. */
#ifndef SW_KERNELS_SIMD_COLLAPSED_H
#define SW_KERNELS_SIMD_COLLAPSED_H

#include "kernels/simd/factors.h"
#include "kernels/simd/mass.h"
#include "kernels/simd/simplex.h"

typedef struct {
  const sw_collapsed_tables *tables;
  const stages *of_values, *of_gradients;
  const simplex_products *products, *lower_products; /* the second is null for degree 1 */
  int d, m, lower;                                   /* modes of a derivative */
  int side_modes, stride; /* a side has [component][value, derivatives][side_modes] */
  record_shape stored;
  vec *gradient_modes; /* [component][direction][lower] */
  vec *sides, *modes, *record, *points, *spare;
} collapsed;

INLINE collapsed open_collapsed(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  int d = kernel->dimension, m = kernel->components, p = kernel->degree;
  collapsed c = {.tables = &kernel->collapsed,
                 .of_values = &all_stages[kernel->points][p],
                 .of_gradients = &all_stages[kernel->points][p - 1],
                 .products = &SIMD_NAME(sw_simplex_products)[d - 2][p - 1],
                 .d = d,
                 .m = m,
                 .lower = modes(d, p - 1),
                 .side_modes = modes(d - 1, p),
                 .stored = shape_of_record(2 * m * kernel->sides[0].count),
                 .sides = task->scratch};
  c.lower_products = p > 1 ? c.products - 1 : NULL;
  c.stride = m * (d + 1) * c.side_modes;
  c.gradient_modes = (vec *)task->slot + (d + 1) * record_length(c.stored);
  c.modes = c.sides + (d + 1) * c.stride;
  c.record = c.modes + kernel->size + m * d * c.lower;
  c.points = c.record + record_length(c.stored);
  c.spare = c.points + m * d * kernel->points * kernel->points;
  return c;
}

INLINE vec *side_field(const collapsed *c, int side, int a, int k) {
  return c->sides + side * c->stride + (a * (c->d + 1) + k) * c->side_modes;
}

static void collapsed_publish(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  collapsed c = open_collapsed(task);
  vec one = (vec){0} + 1;
  for (int a = 0; a < c.m; a++) {
    vec *gradient = c.gradient_modes + a * c.d * c.lower;
    sw_fetch_some(task->queue);
    mass_in(task, kernel->size, a, c.modes);
    c.products->spread(c.modes, gradient, side_field(&c, 0, a, 0), c.stride, one);
    for (int r = 0; r < c.d; r++, gradient += c.lower) {
      sw_fetch_some(task->queue);
      if (c.lower_products)
        c.lower_products->spread(gradient, c.spare, side_field(&c, 0, a, 1 + r), c.stride, one);
      for (int s = 0; !c.lower_products && s <= c.d; s++)
        *side_field(&c, s, a, 1 + r) = *gradient;
    }
  }
  for (int s = 0; s <= c.d; s++) {
    const sw_site *side = &kernel->sides[s];
    for (int a = 0; a < c.m; a++) {
      c.of_values->to_points[c.d - 2](c.tables, side_field(&c, s, a, 0),
                                      c.record + 2 * a * side->count);
      for (int r = 0; r < c.d; r++) {
        sw_fetch_some(task->queue);
        c.of_gradients->to_points[c.d - 2](c.tables, side_field(&c, s, a, 1 + r),
                                           c.points + (a * c.d + r) * side->count);
      }
    }
    put_tractions(task, side, all_points(task, side, side->count), c.points, c.record);
    store_record(c.stored, c.record, (vec *)task->slot + side->record);
  }
}

/* Fills in the fluxes' modes, a layer of points at a time. */
INLINE void collapsed_interior(const sw_task *task, const collapsed *c, vec *fluxes) {
  const sw_kernel *kernel = task->kernel;
  int count = kernel->points * kernel->points, fields = c->m * c->d;
  layer_stage *const *layer = layer_stages[kernel->degree - 1];
  law_points at = all_points(task, &kernel->interior, count);
  at.count = count;
  for (int i = 0; c->d == 3 && i < fields * c->lower; i++)
    fluxes[i] = (vec){0};
  for (int height = 0; height < kernel->interior.count / count; height++) {
    const real *row = (const real *)c->tables->factors[2] + height * c->tables->widths[2];
    for (int k = 0; k < fields; k++) {
      const vec *gradient = c->gradient_modes + k * c->lower;
      sw_fetch_some(task->queue);
      if (c->d == 3)
        layer[0](row, gradient, c->spare);
      c->of_gradients->to_points[1](c->tables, c->d == 3 ? c->spare : gradient,
                                    c->points + k * count);
    }
    kernel->law_functions->stress(task, at, c->points);
    for (int k = 0; k < fields; k++) {
      sw_fetch_some(task->queue);
      c->of_gradients->from_points[1](c->tables, c->points + k * count,
                                      c->d == 3 ? c->spare : fluxes + k * c->lower);
      if (c->d == 3)
        layer[1](row, c->spare, fluxes + k * c->lower);
    }
    at.metric += count * kernel->interior.metric.step;
    at.moduli += count * kernel->interior.moduli.step;
  }
}

/* flux += what the sides' fluxes along one direction give. */
INLINE void lift_sides(const collapsed *c, int a, int r, vec *flux) {
  for (int s = 0; !c->lower_products && s <= c->d; s++)
    *flux += *side_field(c, s, a, 1 + r);
  if (!c->lower_products)
    return;
  c->lower_products->collect(c->modes, c->spare, side_field(c, 0, a, 1 + r), c->stride,
                             (vec){0} + 1);
  for (int i = 0; i < c->lower; i++)
    flux[i] += c->modes[i];
}

static void collapsed_finish(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  collapsed c = open_collapsed(task);
  vec *fluxes = c.modes + kernel->size;
  collapsed_interior(task, &c, fluxes);
  for (int s = 0; s <= c.d; s++) {
    const sw_site *side = &kernel->sides[s];
    record_differences(c.stored, task, s, c.record);
    take_fluxes(task, side, all_points(task, side, side->count), c.record, c.points);
    for (int a = 0; a < c.m; a++) {
      c.of_values->from_points[c.d - 2](c.tables, c.record + 2 * a * side->count,
                                        side_field(&c, s, a, 0));
      for (int r = 0; r < c.d; r++) {
        sw_fetch_some(task->queue);
        c.of_gradients->from_points[c.d - 2](c.tables, c.points + (a * c.d + r) * side->count,
                                             side_field(&c, s, a, 1 + r));
      }
    }
  }
  for (int i = 0; i < c.d * modes(c.d, kernel->degree - 2); i++) /* the flux of lift_sides */
    c.spare[i] = (vec){0};
  for (int a = 0; a < c.m; a++, fluxes += c.d * c.lower) {
    for (int r = 0; r < c.d; r++) {
      sw_fetch_some(task->queue);
      lift_sides(&c, a, r, fluxes + r * c.lower);
    }
    c.products->collect(c.modes, fluxes, side_field(&c, 0, a, 0), c.stride, (vec){0} + 1);
    mass_out(task, kernel->size, a, c.modes);
  }
}

#endif
