/* Any shape, geometry and material, by dense products with the reference basis at the points. */
#ifndef SW_KERNELS_SIMD_TABLE_H
#define SW_KERNELS_SIMD_TABLE_H

#include "kernels/simd/flux.h"
#include "kernels/simd/mass.h"

/* The first `count` rows of a panel. */
INLINE void panel_product(int count, const real *entries, int columns, int rows_left,
                          const vec *restrict in, vec *restrict out, bool add) {
  vec sums[SW_PANEL];
  UNROLLED_FOR (int i = 0; i < count; i++)
    sums[i] = add && i < rows_left ? out[i] : (vec){0};
  for (int k = 0; k < columns; k++, entries += SW_PANEL)
    UNROLLED_FOR (int i = 0; i < count; i++)
      sums[i] += entries[i] * in[k];
  UNROLLED_FOR (int i = 0; i < count; i++)
    if (i < rows_left)
      out[i] = sums[i];
}

/* out = matrix·in, or out += matrix·in. */
INLINE void table_product(const sw_matrix *matrix, const vec *in, vec *out, bool add) {
  const real *entries = matrix->panels;
  int columns = matrix->columns;
  int left = matrix->rows;
  for (; left >= SW_PANEL; left -= SW_PANEL, out += SW_PANEL, entries += SW_PANEL * columns)
    panel_product(SW_PANEL, entries, columns, SW_PANEL, in, out, add);
  if (left > SW_PANEL / 2)
    panel_product(SW_PANEL - 1, entries, columns, left, in, out, add);
  else if (left > 0)
    panel_product(SW_PANEL / 2, entries, columns, left, in, out, add);
}

/* Between a prism's modes and the triangle's modes of each layer's values, and then slopes. */
INLINE void mix_layers(const sw_task *task, const sw_site_tables *tables, bool transposed,
                       vec *modes, vec *layers) {
  const real *heights = tables->heights;
  int width = tables->forward[0].columns;
  int line = task->kernel->degree + 1;
  int outputs = transposed ? line : 2 * tables->layers;
  int inputs = transposed ? 2 * tables->layers : line;
  const vec *in = transposed ? layers : modes;
  vec *restrict out = transposed ? modes : layers;
  for (int o = 0; o < outputs; o++)
    for (int i = 0; i < width; i++) {
      vec sum = transposed ? out[o * width + i] : (vec){0};
      for (int k = 0; k < inputs; k++)
        sum += heights[transposed ? k * line + o : o * line + k] * in[k * width + i];
      out[o * width + i] = sum;
    }
}

/* From one component's modes to its values (unless null) and gradients at a site's points, or the
 * transpose, which is added to the modes. `spare` has room for a prism's layers. */
INLINE void at_points(const sw_task *task, const sw_site *site, bool transposed, vec *modes,
                      vec *values, vec *gradients, vec *spare) {
  const sw_site_tables *tables = &site->tables;
  int rows = tables->forward[0].rows;
  int width = tables->forward[0].columns;
  if (tables->heights && !transposed)
    mix_layers(task, tables, false, modes, spare);
  for (int k = values ? 0 : 1; k <= task->kernel->dimension; k++)
    for (int layer = 0; layer < tables->layers; layer++) {
      sw_fetch_some(task->queue);
      vec *points = (k ? gradients + (k - 1) * site->count : values) + layer * rows;
      vec *section = modes;
      if (tables->heights)
        section = spare + (k / 3 * tables->layers + layer) * width;
      else if (k && task->kernel->gradient[0].rows)
        section += width + (k - 1) * tables->forward[k].columns;
      bool first = tables->heights && (k == 3 || k == (values ? 0 : 1));
      if (transposed)
        table_product(&tables->transposed[k], points, section, !first);
      else
        table_product(&tables->forward[k], section, points, false);
    }
  if (tables->heights && transposed)
    mix_layers(task, tables, true, modes, spare);
}

static void evaluate(const sw_task *task, const sw_site *site, vec *modes, vec *values,
                     vec *gradients, vec *spare) {
  at_points(task, site, false, modes, values, gradients, spare);
}

static void test_with_basis(const sw_task *task, const sw_site *site, vec *modes, vec *values,
                            vec *fluxes, vec *spare) {
  at_points(task, site, true, modes, values, fluxes, spare);
}

/* Of one component's modes, followed by those of its gradient where the kernel uses them. */
INLINE int mode_count(const sw_kernel *kernel) {
  return kernel->size + kernel->gradient[0].rows;
}

static void take_modes(const sw_task *task, int component, vec *modes) {
  mass_in(task, task->kernel->size, component, modes);
  table_product(&task->kernel->gradient[0], modes, modes + task->kernel->size, false);
}

static void table_publish(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  int m = kernel->components;
  vec *modes = task->scratch;
  vec *gradients = modes + m * mode_count(kernel);
  vec *spare = gradients + m * kernel->dimension * kernel->sides[0].count;
  for (int a = 0; a < m; a++)
    take_modes(task, a, modes + a * mode_count(kernel));
  for (const sw_site *side = kernel->sides; side < kernel->sides + kernel->side_count; side++) {
    vec *record = (vec *)task->slot + side->record;
    for (int a = 0; a < m; a++)
      evaluate(task, side, modes + a * mode_count(kernel), record + 2 * a * side->count,
               gradients + a * kernel->dimension * side->count, spare);
    put_tractions(task, side, all_points(task, side, side->count), gradients, record);
  }
}

static void table_finish(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  const sw_site *interior = &kernel->interior;
  const sw_lane_source *sources = task->sources;
  int m = kernel->components;
  int d = kernel->dimension;
  vec *sums = task->scratch;
  vec *record = sums + m * mode_count(kernel);
  vec *fluxes = record + 2 * m * kernel->sides[0].count;
  vec *spare = fluxes + m * d * (interior->count ? interior : kernel->sides)->count;
  for (int a = 0; interior->count && a < m; a++) {
    take_modes(task, a, sums);
    evaluate(task, interior, sums, NULL, fluxes + a * d * interior->count, spare);
  }
  kernel->law_functions->stress(task, all_points(task, interior, interior->count), fluxes);
  for (int i = 0; i < m * mode_count(kernel); i++)
    sums[i] = (vec){0};
  for (int a = 0; interior->count && a < m; a++)
    test_with_basis(task, interior, sums + a * mode_count(kernel), NULL,
                    fluxes + a * d * interior->count, spare);
  for (int s = 0; s < kernel->side_count; s++) {
    const sw_site *side = &kernel->sides[s];
    take_differences(task, s, side->count, &sources, record);
    take_fluxes(task, side, all_points(task, side, side->count), record, fluxes);
    for (int a = 0; a < m; a++)
      test_with_basis(task, side, sums + a * mode_count(kernel), record + 2 * a * side->count,
                      fluxes + a * d * side->count, spare);
  }
  for (int a = 0; a < m; a++, sums += mode_count(kernel)) {
    table_product(&kernel->gradient[1], sums + kernel->size, sums, true);
    mass_out(task, kernel->size, a, sums);
  }
}

#endif
