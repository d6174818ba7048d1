#include "solver/stepping/local/grades.h"

#include "kernels/mesh/halo.h"
#include "kernels/operator/cost.h"
#include "kernels/space/absorbing.h"
#include "kernels/space/sample.h"
#include "kernels/space/shore.h"
#include "kernels/support/memory.h"
#include "solver/stepping/filter.h"

#include <stdlib.h>
#include <string.h>

/* Beside its cells, a sweep costs about as much as this many more. */
static const double cells_a_sweep = 16;

/* Measured: a face of level l > 0 reflects about 0.3·ωΔt·√3^l of a wave, so at ωΔt = 0.1 all of it
 * once √3^l is `total_reflection`. The mean of √3^l over the area may be `mean_reflection`, which
 * is 1%. */
static const double total_reflection = 36, mean_reflection = 0.36;

double sw_grades_in(double ratio) {
  return SW_GRADES_A_LEVEL * log(ratio) / log(3);
}

static int highest_neighbour(const sw_mesh *mesh, const int16_t *values, sw_index cell) {
  int highest = 0;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    sw_index other = sw_cell_across(mesh, mesh->cell_faces[k]);
    if (other != SW_NONE && values[other] > highest)
      highest = values[other];
  }
  return highest;
}

/* Raises values until no neighbour's is more than `drop` higher, and fills the ghosts. */
static bool smooth(const sw_mesh *mesh, int16_t *values, int drop, sw_error *error) {
  for (int64_t raised = 1; raised > 0;) {
    if (!sw_halo_fill(mesh, values, sizeof *values, error))
      return false;
    raised = 0;
    for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
      int least = highest_neighbour(mesh, values, cell) - drop;
      if (values[cell] < least) {
        values[cell] = (int16_t)least;
        raised++;
      }
    }
    sw_comm_reduce_integers(mesh->comm, SW_SUM, &raised, 1);
  }
  return true;
}

/* Measured: the bounds of cells other than tensor ones are this many grades above the eigenvalues
 * that they give rise to, or more. */
enum { LOOSE_BOUND = 14 };

/* The top level of the scale stays free for promotions. It is absolute, so that round-off in the
 * largest value does not move it, and is offset so that no round number lies between two grades. */
static void grade_cells(sw_grades *grades, const sw_bound *bound) {
  const sw_mesh *mesh = grades->space->mesh;
  double largest = 0;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    largest = fmax(largest, bound->cell_eigenvalues[cell]);
  sw_comm_reduce(mesh->comm, SW_MAX, &largest, 1);
  double bottom =
      ceil(sw_grades_in(largest > 0 ? largest : 1)) + 0.37 - SW_MAX_LEVELS * SW_GRADES_A_LEVEL;
  grades->lowest = pow(3, bottom / SW_GRADES_A_LEVEL);
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    double grade = ceil(sw_grades_in(bound->cell_eigenvalues[cell] / grades->lowest));
    grade -= sw_shapes[mesh->cells[cell].shape].tensor ? 0 : LOOSE_BOUND;
    grades->grades[cell] = (int16_t)(grade > 0 ? fmin(grade, SW_GRADE_COUNT - 1) : 0);
  }
}

/* Shores and the layer count too, as they act once a coarse step as well. */
static int64_t absorbing_area(const sw_space *space, sw_index cell, sw_error *error) {
  unsigned sides =
      sw_absorbing_sides(space, cell) | (space->has_shores ? sw_shore_sides(space, cell) : 0);
  const sw_mesh *mesh = space->mesh;
  for (int64_t k = mesh->first_cell_face[cell];
       mesh->cells[cell].beyond && k < mesh->first_cell_face[cell + 1]; k++)
    if (sw_face_rim_side(mesh, &mesh->faces[mesh->cell_faces[k].face]) != SW_NONE)
      sides |= 1U << mesh->side_maps[sw_own_side(mesh, mesh->cell_faces[k]).map].side;
  if (!sides)
    return 0;
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  double area = 0, extent = 0;
  for (; sides; sides &= sides - 1) {
    sw_side_map map = sw_side_map_whole(sampler.map.shape, __builtin_ctz(sides));
    double middle[3];
    sw_side_map_at(&map, sw_shapes[map.face_shape].centre, middle);
    sw_sample sample;
    if (sw_sample_side(&sampler, map.side, middle, &sample, error))
      area += sample.area;
  }
  for (int i = 0; i < mesh->dimension; i++)
    extent = fmax(extent, mesh->upper[i] - mesh->lower[i]);
  return llround(0x1p46 * area / pow(extent, mesh->dimension - 1));
}

/* Sums a histogram over the ranks, and from the top down. */
static void accumulate(const sw_comm *comm, int64_t *counts) {
  sw_comm_reduce_integers(comm, SW_SUM, counts, SW_GRADE_COUNT);
  for (int grade = SW_GRADE_COUNT - 1; grade >= 0; grade--)
    counts[grade] += counts[grade + 1];
}

static bool smooth_and_count(sw_grades *grades, sw_error *error) {
  const sw_mesh *mesh = grades->space->mesh;
  if (!smooth(mesh, grades->grades, SW_GRADES_A_LEVEL, error))
    return false;
  memset(grades->reached, 0, sizeof grades->reached);
  memset(grades->absorbing, 0, sizeof grades->absorbing);
  int64_t pinned = -1;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    int near = highest_neighbour(mesh, grades->grades, cell), own = grades->grades[cell];
    grades->reached[near > own ? near : own] += sw_cell_updates(grades->space, cell);
    if (mesh->cells[cell].beyond && mesh->layer.kind == SW_MATCHED_LAYER && own > pinned)
      pinned = own;
    grades->absorbing[own] += absorbing_area(grades->space, cell, error);
  }
  sw_comm_reduce_integers(mesh->comm, SW_MAX, &pinned, 1);
  grades->pinned = (int)pinned;
  accumulate(mesh->comm, grades->reached);
  accumulate(mesh->comm, grades->absorbing);
  while (grades->reached[grades->highest + 1] > 0)
    grades->highest++;
  return sw_comm_agree(mesh->comm, error);
}

sw_grades *sw_grades_create(const sw_space *space, const sw_bound *bound, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  sw_grades *grades = sw_new(sw_grades, 1, error);
  if (grades) {
    grades->space = space;
    grades->grades = sw_new(int16_t, mesh->cell_count, error);
    grades->spare = sw_new(int16_t, mesh->cell_count, error);
  }
  if (sw_comm_agree(mesh->comm, error) && grades) {
    grade_cells(grades, bound);
    if (smooth_and_count(grades, error))
      return grades;
  }
  sw_grades_free(grades);
  return NULL;
}

void sw_grades_free(sw_grades *grades) {
  if (!grades)
    return;
  free(grades->grades);
  free(grades->spare);
  free(grades);
}

double sw_grades_step(const sw_grades *grades, int base) {
  return sw_leapfrog_limit(grades->lowest * pow(3, (double)base / SW_GRADES_A_LEVEL));
}

static int top_of(const sw_thresholds *thresholds, int level) {
  return thresholds->base + level * SW_GRADES_A_LEVEL + thresholds->allowances[level];
}

/* What a histogram holds in the levels above this one. */
static double above(const int64_t *counts, const sw_thresholds *thresholds, int level) {
  int grade = top_of(thresholds, level) + 1;
  return grade < SW_GRADE_COUNT ? (double)counts[grade > 0 ? grade : 0] : 0;
}

/* SW_MAX_LEVELS if none takes it. */
static int level_for(const sw_thresholds *thresholds, int grade) {
  int level = 0;
  while (level < SW_MAX_LEVELS && grade > top_of(thresholds, level))
    level++;
  return level;
}

bool sw_grades_promote(sw_grades *grades, const sw_thresholds *thresholds, const uint8_t *levels,
                       const bool *chosen, sw_error *error) {
  for (sw_index cell = 0; cell < grades->space->mesh->owned_count; cell++)
    if (chosen[cell])
      grades->grades[cell] =
          (int16_t)fmax(0, fmin(top_of(thresholds, levels[cell]) + 1, SW_GRADE_COUNT - 1));
  return smooth_and_count(grades, error);
}

double sw_grades_work(const sw_grades *grades, const sw_thresholds *thresholds) {
  int finest = level_for(thresholds, grades->highest);
  if (finest == SW_MAX_LEVELS)
    return INFINITY;
  double work = (double)grades->reached[0];
  double overhead = cells_a_sweep * work / (double)grades->space->mesh->global_cell_count;
  for (int level = 0; level < finest; level++)
    work += ldexp(above(grades->reached, thresholds, level) + overhead, level);
  return work;
}

bool sw_grades_reflect(const sw_grades *grades, const sw_thresholds *thresholds) {
  double sum = 0, weight = 0;
  for (int level = 1; level < SW_MAX_LEVELS; level++) {
    double next = fmin(pow(3, level / 2.0), total_reflection);
    sum += (next - weight) * above(grades->absorbing, thresholds, level - 1);
    weight = next;
  }
  return sum > mean_reflection * (double)grades->absorbing[0];
}

double sw_grades_optimise(const sw_grades *grades, double longest_step, sw_thresholds *thresholds) {
  sw_thresholds trial = *thresholds;
  double least = INFINITY, chosen = INFINITY;
  for (trial.base = grades->highest - trial.allowances[0]; trial.base >= 0; trial.base--) {
    if (isfinite(chosen) && sw_grades_step(grades, trial.base) > longest_step)
      break;
    double work = sw_grades_work(grades, &trial) / sw_grades_step(grades, trial.base);
    least = fmin(least, work);
    if (work < chosen && !sw_grades_reflect(grades, &trial) &&
        !sw_grades_strand_layer(grades, &trial)) {
      chosen = work;
      thresholds->base = trial.base;
    }
  }
  return chosen / least;
}

bool sw_grades_assign(const sw_grades *grades, const sw_thresholds *thresholds, sw_levels *levels,
                      int room[SW_MAX_LEVELS], sw_error *error) {
  const sw_mesh *mesh = grades->space->mesh;
  int16_t *own = grades->spare;
  int64_t highest[SW_MAX_LEVELS] = {0};
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    own[cell] = (int16_t)level_for(thresholds, grades->grades[cell]);
    if (highest[own[cell]] < grades->grades[cell])
      highest[own[cell]] = grades->grades[cell];
  }
  if (!smooth(mesh, own, 1, error))
    return false;
  sw_comm_reduce_integers(mesh->comm, SW_MAX, highest, SW_MAX_LEVELS);
  for (int level = 0; level < SW_MAX_LEVELS; level++) {
    room[level] = highest[level] > 0 ? top_of(thresholds, level) - (int)highest[level] : 0;
    levels->cells[level] = 0;
  }
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    levels->levels[cell] = (uint8_t)own[cell];
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    levels->tiers[cell] = sw_filter_tier(own[cell], highest_neighbour(mesh, own, cell) > own[cell]);
    levels->cells[own[cell]]++;
  }
  sw_comm_reduce_integers(mesh->comm, SW_SUM, levels->cells, SW_MAX_LEVELS);
  levels->count = level_for(thresholds, grades->highest) + 1;
  return sw_halo_fill(mesh, levels->tiers, sizeof *levels->tiers, error);
}
