/* Any shape, geometry and material, by dense products with the reference basis at the points. */
#ifndef SW_KERNELS_SIMD_TABLE_H
#define SW_KERNELS_SIMD_TABLE_H

#include "kernels/simd/flux.h"
#include "kernels/simd/mass.h"
#include "kernels/simd/products.h"

/* out = matrix·in, or in += the transpose times out if `back`. */
INLINE void either_way(const sw_matrix *forward, const sw_matrix *transposed, int count, vectors in,
                       vectors out, bool back, bool add) {
  if (back)
    table_product(transposed, count, out, in, add);
  else
    table_product(forward, count, in, out, false);
}

/* The same as below for one component of a prism. `spare` has room for its layers. */
INLINE void at_layers(const sw_task *task, const sw_site *site, bool back, vec *modes, vec *values,
                      vec *gradients, vec *spare) {
  const sw_site_tables *tables = &site->tables;
  int layers = tables->layers, rows = site->count / layers, width = tables->forward[0].columns;
  bool mixed = tables->heights[0].rows, on_modes = !tables->forward[3].rows;
  vec *levels = mixed ? spare + layers * width : modes;
  vec *slopes = on_modes ? gradients + 2 * site->count : spare;
  vectors across = {modes, width, 1};
  for (int k = !mixed; !back && k < 2; k++)
    table_product(&tables->heights[k], width, across, (vectors){k ? slopes : levels, width, 1},
                  false);
  for (int k = values ? 0 : 1, first = k; k <= 3 - on_modes; k++) {
    sw_fetch_some(task->queue);
    either_way(&tables->forward[k], &tables->transposed[k], layers,
               (vectors){k == 3 ? slopes : levels, 1, width},
               (vectors){k ? gradients + (k - 1) * site->count : values, 1, rows}, back,
               k < 3 && (!mixed || k > first));
  }
  for (int k = !mixed; back && k < 2; k++)
    table_product(&tables->transposed_heights[k], width, (vectors){k ? slopes : levels, width, 1},
                  across, true);
}

/* From the modes to their values (unless null, and laid out as a record) and gradients at a site's
 * points; or if `back` the transpose, which is added to the modes. */
INLINE void at_points(const sw_task *task, const sw_site *site, bool back, vec *modes, vec *values,
                      vec *gradients, vec *spare) {
  const sw_site_tables *tables = &site->tables;
  int m = task->kernel->components, d = task->kernel->dimension, size = task->kernel->size;
  for (int a = 0; tables->layers && a < m; a++)
    at_layers(task, site, back, modes + a * size, values ? values + 2 * a * site->count : NULL,
              gradients + a * d * site->count, spare);
  for (int k = values ? 0 : 1; !tables->layers && k <= d; k++) {
    sw_fetch_some(task->queue);
    vectors points = {k ? gradients + (k - 1) * site->count : values, 1, (k ? d : 2) * site->count};
    either_way(&tables->forward[k], &tables->transposed[k], m, (vectors){modes, 1, size}, points,
               back, true);
  }
}

static void evaluate(const sw_task *task, const sw_site *site, vec *modes, vec *values,
                     vec *gradients, vec *spare) {
  at_points(task, site, false, modes, values, gradients, spare);
}

static void test_with_basis(const sw_task *task, const sw_site *site, vec *modes, vec *values,
                            vec *fluxes, vec *spare) {
  at_points(task, site, true, modes, values, fluxes, spare);
}

static void table_publish(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  int m = kernel->components;
  vec *modes = task->scratch;
  vec *gradients = modes + m * kernel->size;
  vec *spare = gradients + m * kernel->dimension * kernel->sides[0].count;
  for (int a = 0; a < m; a++)
    mass_in(task, kernel->size, a, modes + a * kernel->size);
  for (const sw_site *side = kernel->sides; side < kernel->sides + kernel->side_count; side++) {
    vec *record = (vec *)task->slot + side->record;
    evaluate(task, side, modes, record, gradients, spare);
    put_tractions(task, side, all_points(task, side, side->count), gradients, record);
  }
}

static void table_finish(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  const sw_site *interior = &kernel->interior;
  const sw_lane_source *sources = task->sources;
  int m = kernel->components, size = kernel->size, count = kernel->sides[0].count;
  vec *sums = task->scratch;
  vec *record = sums + m * size;
  vec *fluxes = record + 2 * m * count;
  vec *spare = fluxes + m * kernel->dimension * (interior->count > count ? interior->count : count);
  for (int a = 0; interior->count && a < m; a++)
    mass_in(task, size, a, sums + a * size);
  if (interior->count) {
    evaluate(task, interior, sums, NULL, fluxes, spare);
    kernel->law_functions->stress(task, all_points(task, interior, interior->count), fluxes);
  }
  for (int i = 0; i < m * size; i++)
    sums[i] = (vec){0};
  if (interior->count)
    test_with_basis(task, interior, sums, NULL, fluxes, spare);
  for (int s = 0; s < kernel->side_count; s++) {
    const sw_site *side = &kernel->sides[s];
    take_differences(task, s, count, &sources, record);
    take_fluxes(task, side, all_points(task, side, count), record, fluxes);
    test_with_basis(task, side, sums, record, fluxes, spare);
  }
  for (int a = 0; a < m; a++)
    mass_out(task, size, a, sums + a * size);
}

#endif
