/* A term of the stepper with fields of its own, one of which neighbours read. */
#ifndef TESTS_SUPPORT_SPRINGS_H
#define TESTS_SUPPORT_SPRINGS_H

#include "solver/stepping/term.h"

#define TEST_SPRING 30.0

extern const sw_term_kind test_springs_term;

/* Some cells have none. */
bool test_has_spring(const sw_mesh *mesh, sw_index cell);

#endif
