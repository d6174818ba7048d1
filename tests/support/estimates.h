/* Checks of the estimators against the dense operator, shared by their quick and slow tests. */
#ifndef TESTS_SUPPORT_ESTIMATES_H
#define TESTS_SUPPORT_ESTIMATES_H

#include "estimators/bound.h"
#include "estimators/penalties.h"
#include "tests/support/problems.h"

sw_penalties *test_penalties(const sw_space *space, sw_penalty_method method, double factor);

/* A negative allowance is the usual one. */
sw_bound *test_bound(const sw_space *space, const sw_penalty *penalty, double allowance);

/* With factor 1: B is semidefinite; the bound is the paper's and not below the spectrum, nor are
 * the cell-wise bound and `sharp`; and `sharp` and the true limit are as near as they promise. */
void check_estimates(const sw_space *space, sw_penalty_method method, sw_flux flux);

/* The same on a random mesh and medium, if it has at most so many unknowns. Says if it had. */
bool check_random_estimates(uint64_t seed, int64_t most_unknowns);

#endif
