/* Fields: those that a model gives as functions, and those that a simulation computes. */
#ifndef SW_SOLVER_PROBLEM_FIELDS_H
#define SW_SOLVER_PROBLEM_FIELDS_H

#include "kernels/mesh/locate.h"
#include "kernels/model/binding.h"
#include "kernels/space/field.h"

/* Data at one time. */
typedef struct {
  const sw_data *data;
  double time;
} sw_instant;

/* The instant must outlive the function. */
sw_function sw_instant_function(sw_instant *instant);

/* The L2 norms of a difference, and of what it was taken from. */
typedef struct {
  double difference, reference;
} sw_norms;

/* Collective. */
bool sw_field_error(const sw_space *space, const sw_field_source *field, sw_instant exact,
                    sw_norms *norms, sw_error *error);

/* Adds the field's value in a hit's cell to a sum at the hit's point, turned as rotated sides need.
 */
void sw_add_hit_value(const sw_space *space, const sw_locations *locations, const sw_hit *hit,
                      const double *value, double *sum);

/* Collective, with the same points on all ranks. Fills values[count·field_components] with the mean
 * over the cells that hold each point, or with NaN outside the mesh. */
bool sw_field_at_points(const sw_space *space, const sw_field_source *field, int64_t count,
                        const double (*points)[3], double *values, sw_error *error);

#endif
