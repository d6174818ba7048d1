/* Seeded random materials and spaces of every physics. */
#ifndef TESTS_SUPPORT_PROBLEMS_H
#define TESTS_SUPPORT_PROBLEMS_H

#include "kernels/space/penalty.h"

typedef enum {
  TEST_ACOUSTIC,
  TEST_ELASTIC,
  TEST_MAXWELL,
  TEST_FLUID,       /* elastic with μ = 0 */
  TEST_ANISOTROPIC, /* elastic, from a Voigt matrix */
  TEST_GENERAL,     /* two components, and a C of rank 2d - 1 */
  TEST_KIND_COUNT
} test_kind;

/* Zeros give the same material everywhere and Neumann boundaries. */
typedef struct {
  test_kind kind;
  uint64_t seed;
  int degree;
  int components;     /* of TEST_GENERAL, in place of 2 */
  bool mixed_degrees; /* odd labels get one degree more */
  double contrast;    /* ρ and C differ between labels by up to this factor */
  bool varying;       /* ρ and C also vary inside cells, except under every third label */
  double damping;
  sw_flux flux;
  bool solid_regions;     /* under TEST_FLUID, odd labels are elastic */
  bool acoustic_regions;  /* odd labels are acoustic, whatever the kind */
  sw_condition condition; /* of all boundary faces, unless … */
  bool mixed_conditions;  /* … each label takes Neumann, Dirichlet or absorbing in turn */
} test_problem_options;

typedef struct {
  test_problem_options options;
  sw_mesh *mesh;
  sw_space *space;
  sw_penalty penalty; /* random η that need not be stable; see estimators/penalties.h for that */
} test_problem;

/* Takes over the mesh, and ends the test on any failure. */
test_problem *test_problem_create(sw_mesh *mesh, test_problem_options options);
void test_problem_free(test_problem *problem);

/* The smallest and the largest eigenvalue of the dense B, which must be symmetric. */
void test_dense_spectrum(const sw_space *space, const sw_penalty *penalty, double *smallest,
                         double *largest);

#endif
