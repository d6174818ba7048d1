#include "kernels/space/project.h"

#include "kernels/physics/waves.h"
#include "kernels/space/averages.h"
#include "kernels/space/layering.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>

/* Slowdowns, by sw_spots_slowdown. A continuous formula is left alone up to the first. A
 * projection is limited beyond the second, and then until it is below the third. */
static const double STEEP = 4, TOLERATED = 2.5, AIMED = 1.5;

/* One thread's. */
typedef struct {
  sw_cell_medium cell;
  sw_spots spots;
  sw_subsamples samples;
  sw_averages averages;
} workspace;

static bool all_same(int count, int width, const double *rows, const double *values) {
  for (int k = 0; k < count; k++)
    if (!sw_same_values(width, values, &rows[k * width]))
      return false;
  return true;
}

static bool damping_varies(int count, int width, const double *rows, const double *values) {
  for (int k = 0; k < count; k++)
    if (!sw_same_damping(values, &rows[k * width]))
      return true;
  return false;
}

/* Whether the medium is so smooth that projecting it would change nothing that matters. */
static bool is_smooth(workspace *work, bool *smooth, sw_error *error) {
  const double tolerance = 1e-5;
  const sw_cell_medium *cell = &work->cell;
  int width = cell->width;
  double *fitted = sw_new(double, cell->nodes.count *width, error);
  *smooth = fitted && sw_subsamples_reduce(&work->samples, &cell->nodes, SW_FIT, width,
                                           work->samples.values, fitted, error);
  double scales[SW_MAX_ROW] = {0};
  for (int k = 0; k < work->spots.count * width; k++)
    scales[k % width] = fmax(scales[k % width], fabs(work->spots.values[k]));
  for (int spot = 0; *smooth && spot < cell->nodes.count + work->spots.end_count; spot++) {
    double values[SW_MAX_ROW];
    sw_nodes_interpolate(&cell->nodes, sw_spot_point(&work->spots, cell, spot), width, fitted,
                         values);
    for (int k = 0; k < width; k++)
      *smooth &= fabs(values[k] - work->spots.values[spot * width + k]) <= tolerance * scales[k];
  }
  free(fitted);
  return !sw_failed(error);
}

static double slowdown(workspace *work, const sw_projection *projection) {
  sw_spots_of_projection(&work->spots, &work->cell, projection);
  return sw_spots_slowdown(&work->spots, &work->cell);
}

/* Projects the subsamples, with as much of their contrast as the step can bear. */
static sw_projection *project_subsamples(workspace *work, const double *basis, sw_error *error) {
  static const double contrasts[] = {64, 32, 16, 8, 5, 3, 2, 1};
  const sw_cell_medium *cell = &work->cell;
  sw_limiter limiter;
  sw_limiter_init(&limiter, &cell->mixture, &work->samples);
  sw_mixture layers = cell->mixture;
  layers.layered = layers.kind == SW_MIX_MATRIX ||
                   (layers.kind != SW_MIX_CURL && layers.dimension > 1 && limiter.contrast > 1.01);
  if (layers.layered)
    sw_find_layers(&work->samples, cell, &layers);
  sw_projection *projection = NULL;
  /* A trace of what is far softer, such as a fluid, would take the stiffness of the whole cell. */
  if (limiter.contrast < 1e3) {
    projection = sw_average(&work->averages, &work->samples, cell, basis, &layers, &limiter,
                            INFINITY, error);
    if (!projection || slowdown(work, projection) <= TOLERATED)
      return projection;
  }
  sw_limiter_find_typical(&limiter, &work->samples, error);
  for (size_t k = 0; k < sizeof contrasts / sizeof *contrasts && !sw_failed(error); k++) {
    if (contrasts[k] >= limiter.contrast)
      continue;
    free(projection);
    projection = sw_average(&work->averages, &work->samples, cell, basis, &layers, &limiter,
                            contrasts[k], error);
    if (projection && slowdown(work, projection) <= AIMED)
      break;
  }
  return projection;
}

/* The rule gains a point where the cell is not affine and C is singular. */
static void set_flags(const sw_space *space, const sw_projection *projection, int node_count,
                      sw_space_cell *flags) {
  bool singular = false;
  int width = sw_mixture_part_count(&projection->mixture);
  for (int q = 0; q < node_count && !singular && (q == 0 || !flags->affine); q++) {
    sw_material material;
    sw_mixture_material(&projection->mixture, &projection->parts[q * width], &material);
    flags->anisotropic = material.anisotropic;
    singular = !flags->affine &&
               sw_material_singular(&material, space->mesh->dimension, flags->components);
  }
  flags->points = (uint8_t)(flags->degree + 1 + singular);
}

static bool project_cell(sw_space *space, sw_index c, workspace *work, sw_error *error) {
  sw_space_cell *flags = &space->cells[c];
  sw_cell_medium *cell = &work->cell;
  sw_spots *spots = &work->spots;
  sw_subsamples *samples = &work->samples;
  double spans[3];
  if (!sw_cell_medium_init(cell, space, c, error))
    return false;
  bool data = sw_count_spacings(cell, spans);
  if (!data && flags->uniform)
    return true;
  if (!sw_spots_of_medium(spots, cell, error))
    return false;
  bool jumps = sw_spots_find_jump(spots, cell);
  bool steep = sw_spots_slowdown(spots, cell) > STEEP || sw_spots_exceed_contrast(spots, cell, 100);
  if (!data && !jumps && !steep)
    return true;

  const double *first = spots->values;
  bool uniform = all_same(cell->nodes.count, cell->width, spots->values, first);
  bool varies = damping_varies(cell->nodes.count, cell->width, spots->values, first);
  bool plain = false;
  if (!sw_subsamples_place(samples, cell, spans, jumps || !data, error) ||
      (uniform && !varies && !sw_subsamples_constant(samples, cell, first, &plain, error)))
    return false;
  if (!plain) {
    if (!sw_subsamples_read(samples, cell, error) ||
        (!jumps && !steep && !is_smooth(work, &plain, error)))
      return false;
    uniform = uniform && all_same(samples->count, cell->width, samples->values, first);
    varies = varies || damping_varies(samples->count, cell->width, samples->values, first);
  }
  flags->uniform = uniform;
  flags->damping_varies = varies;
  flags->damped |= first[SW_ROW_DAMPING] != 0;
  if (plain)
    return true;
  const double *basis = space->basis_values[cell->nodes.shape][flags->degree][flags->degree + 1];
  space->projections[c] = project_subsamples(work, basis, error);
  if (space->projections[c])
    set_flags(space, space->projections[c], cell->nodes.count, flags);
  return !sw_failed(error);
}

static bool cell_varies(const sw_space *space, sw_index c) {
  return space->medium.varies(space->medium.context, space->mesh->cells[c].label);
}

static void free_workspace(workspace *work) {
  if (!work)
    return;
  sw_spots_clear(&work->spots);
  sw_subsamples_clear(&work->samples);
  sw_averages_clear(&work->averages);
  free(work);
}

bool sw_project_materials(sw_space *space, const sw_observer *observer, sw_error *error) {
  sw_index count = space->mesh->cell_count, first = 0;
  while (first < count && !cell_varies(space, first))
    first++;
  if (first == count)
    return true;
  space->projections = sw_new(sw_projection *, count, error);
#pragma omp parallel
  {
    workspace *work = sw_new(workspace, 1, error);
#pragma omp for schedule(dynamic, 16)
    for (sw_index c = first; c < count; c++) {
      if (work && !sw_failed(error) && cell_varies(space, c))
        project_cell(space, c, work, error);
      sw_progress(observer, "projection", (double)c / count);
    }
    free_workspace(work);
  }
  return !sw_failed(error);
}
