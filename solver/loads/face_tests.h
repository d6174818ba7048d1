/* Integrals over a face against a cell's basis and its derivatives, as sparse reference matrices.
 */
#ifndef SW_SOLVER_LOADS_FACE_TESTS_H
#define SW_SOLVER_LOADS_FACE_TESTS_H

#include "kernels/space/space.h"
#include "kernels/support/store.h"

typedef struct sw_face_tests sw_face_tests;

/* The reference directions of a side's derivatives: across the face, and then its own axes. */
void sw_face_directions(sw_shape shape, const sw_side_map *map, double directions[3][3]);

/* For the points of sw_face_rule. The store keeps them. */
const sw_face_tests *sw_face_tests_of(sw_store *store, const sw_space *space, sw_index face,
                                      int side, sw_error *error);

/* Adds to one component's integrals against the reference basis. tests[k·stride + point] multiplies
 * the values for k = 0, and else the derivative along direction k - 1. `used` has a bit for each k
 * that is not zero. It overwrites the first tests. */
void sw_add_face_tests(const sw_face_tests *tables, unsigned used, double *tests, int stride,
                       double *integrals);

#endif
