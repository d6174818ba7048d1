/* A cell's grade is the logarithm of its own eigenvalue bound, rounded to a whole number so that no
 * sum over cells depends on the ranks. Once the cells are counted by grade, the levels and the work
 * for any coarse step follow from those counts, without another pass over the mesh. */
#ifndef SW_SOLVER_STEPPING_LOCAL_GRADES_H
#define SW_SOLVER_STEPPING_LOCAL_GRADES_H

#include "estimators/bound.h"
#include "solver/stepping/local/levels.h"

/* Grade g stands for an eigenvalue of lowest·3^(g / SW_GRADES_A_LEVEL). */
enum { SW_GRADES_A_LEVEL = 64, SW_GRADE_COUNT = (SW_MAX_LEVELS + 1) * SW_GRADES_A_LEVEL };

typedef struct {
  const sw_space *space;
  double lowest;
  int16_t *grades; /* [cell_count] */
  int16_t *spare;  /* [cell_count] */
  int highest;
  int pinned; /* the highest of a matched layer's cells, which must stay in level 0; or -1 */
  /* [g]: the work on the cells that have, or whose neighbours have, a grade of g or more. */
  int64_t reached[SW_GRADE_COUNT + 1];
  /* [g]: the area, in any unit, of the absorbing faces of cells with a grade of g or more. */
  int64_t absorbing[SW_GRADE_COUNT + 1];
} sw_grades;

/* Level l takes the grades up to base + l·SW_GRADES_A_LEVEL + allowances[l], where `base` is the
 * grade whose eigenvalue has the coarse step as its leap-frog limit. */
typedef struct {
  int base;
  int allowances[SW_MAX_LEVELS];
} sw_thresholds;

/* Collective. Grades are raised until neighbours differ by at most one level. */
sw_grades *sw_grades_create(const sw_space *space, const sw_bound *bound, sw_error *error);
void sw_grades_free(sw_grades *grades);

/* Collective. Raises the grades of the chosen owned cells to the level above their own. */
bool sw_grades_promote(sw_grades *grades, const sw_thresholds *thresholds, const uint8_t *levels,
                       const bool *chosen, sw_error *error);

/* Returns how many grades lie between two eigenvalues with this ratio. */
double sw_grades_in(double ratio);

/* Returns the coarse step that is the leap-frog limit of the grade `base`. */
double sw_grades_step(const sw_grades *grades, int base);

/* Returns the work of one coarse step, in sw_cell_updates. It is infinite if some cell would need
 * more than SW_MAX_LEVELS levels. */
double sw_grades_work(const sw_grades *grades, const sw_thresholds *thresholds);

/* Whether the absorbing boundary would reflect much more than with global steps. The filter puts
 * a spring in series with an absorbing face, which is the softer the finer its cell's level. */
bool sw_grades_reflect(const sw_grades *grades, const sw_thresholds *thresholds);

static inline bool sw_grades_strand_layer(const sw_grades *grades,
                                          const sw_thresholds *thresholds) {
  return grades->pinned >= 0 && grades->pinned > thresholds->base + thresholds->allowances[0];
}

/* Sets the base that needs the least work to reach a given time, among those up to the longest step
 * at which the absorbing boundary does not reflect, and no matched layer leaves level 0. Returns
 * how many times more work that is than with the best of all. */
double sw_grades_optimise(const sw_grades *grades, double longest_step, sw_thresholds *thresholds);

/* Collective. Gives each cell its level and tier, and counts the cells of each level. room[l] is by
 * how many grades level l's threshold could fall before a cell left it. */
bool sw_grades_assign(const sw_grades *grades, const sw_thresholds *thresholds, sw_levels *levels,
                      int room[SW_MAX_LEVELS], sw_error *error);

#endif
