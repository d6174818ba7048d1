/* A run's case, and where its outputs go. */
#ifndef SW_SOLVER_RUN_DESTINATION_H
#define SW_SOLVER_RUN_DESTINATION_H

#include "io/case/case.h"
#include "solver/run/results.h"
#include "solver/setup/setup.h"

typedef struct {
  const sw_case *spec;
  const sw_setup *setup;
  sw_folder *folder;   /* or null */
  sw_results *results; /* or null */
  json_t *summary;
} sw_destination;

#endif
