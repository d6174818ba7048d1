/* Any shape, geometry and material, by dense products with the reference basis at the points. */
#ifndef SW_TABLE_H
#define SW_TABLE_H

#include "kernels/simd/flux.h"
#include "kernels/simd/mass.h"

/* out = matrix·in, or out += matrix·in. */
static void table_product(const sw_task *task, const sw_matrix *matrix, const vec *restrict in,
                          vec *restrict out, bool add) {
  const real *entries = matrix->panels;
  for (int first = 0; first < matrix->rows; first += SW_PANEL) {
    vec sums[SW_PANEL];
    sw_fetch_some(task->queue);
    UNROLLED_FOR (int i = 0; i < SW_PANEL; i++)
      sums[i] = add && first + i < matrix->rows ? out[first + i] : (vec){0};
    for (int k = 0; k < matrix->columns; k++, entries += SW_PANEL)
      UNROLLED_FOR (int i = 0; i < SW_PANEL; i++)
        sums[i] += entries[i] * in[k];
    UNROLLED_FOR (int i = 0; i < SW_PANEL; i++)
      if (first + i < matrix->rows)
        out[first + i] = sums[i];
  }
}

static void table_publish(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  vec *modes = task->scratch;
  vec *gradients = modes + kernel->components * kernel->size;
  for (int a = 0; a < kernel->components; a++)
    mass_in(task, kernel->size, a, modes + a * kernel->size);
  for (int s = 0; s < kernel->side_count; s++) {
    const sw_site *side = &kernel->sides[s];
    vec *record = (vec *)task->slot + side->record;
    for (int a = 0; a < kernel->components; a++) {
      const vec *in = modes + a * kernel->size;
      table_product(task, &side->values.forward, in, record + 2 * a * side->count, false);
      table_product(task, &side->gradients.forward, in,
                    gradients + a * kernel->dimension * side->count, false);
    }
    kernel->law_functions->traction(task, side, all_points(task, side, side->count), gradients,
                                    record);
  }
}

static void table_finish(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  const sw_site *interior = &kernel->interior;
  const sw_source *sources = task->sources;
  int m = kernel->components;
  int d = kernel->dimension;
  vec *sums = task->scratch;
  vec *record = sums + m * kernel->size;
  vec *fluxes = record + 2 * m * kernel->sides[0].count;
  for (int a = 0; interior->count && a < m; a++) {
    mass_in(task, kernel->size, a, sums);
    table_product(task, &interior->gradients.forward, sums, fluxes + a * d * interior->count,
                  false);
  }
  kernel->law_functions->stress(task, all_points(task, interior, interior->count), fluxes);
  for (int a = 0; interior->count && a < m; a++)
    table_product(task, &interior->gradients.transposed, fluxes + a * d * interior->count,
                  sums + a * kernel->size, false);
  for (int s = 0; s < kernel->side_count; s++) {
    const sw_site *side = &kernel->sides[s];
    take_differences(task, s, side->count, &sources, record);
    kernel->law_functions->lift(task, side, all_points(task, side, side->count), record, fluxes);
    penalise(task, side, record);
    for (int a = 0; a < m; a++) {
      vec *out = sums + a * kernel->size;
      table_product(task, &side->values.transposed, record + 2 * a * side->count, out,
                    s > 0 || interior->count);
      table_product(task, &side->gradients.transposed, fluxes + a * d * side->count, out, true);
    }
  }
  for (int a = 0; a < m; a++)
    mass_out(task, kernel->size, a, sums + a * kernel->size);
}

#endif
