/* One small problem for each of many cells or patches: threaded, and solved only once for all
 * items with one hash. */
#ifndef SW_ESTIMATORS_LOCAL_JOBS_H
#define SW_ESTIMATORS_LOCAL_JOBS_H

#include "estimators/local/congruence.h"
#include "estimators/local/rows.h"

typedef struct {
  const char *phase; /* for the observer */
  void (*hash)(void *context, sw_index item, sw_hash *hash);
  bool (*solve)(void *context, sw_workspace *work, sw_index item, double *result, sw_error *error);
  /* Floating-point operations; needed only by sw_jobs_work. */
  bool (*cost)(void *context, sw_workspace *work, sw_index item, double *result, sw_error *error);
} sw_job_kind;

typedef struct {
  const sw_job_kind *kind;
  void *context;
  const sw_basis_tables *tables;
  const sw_observer *observer;
  sw_index count;
  const sw_index *items; /* [count], or null for 0, 1, 2, … */

  /* Set by sw_jobs_group. */
  sw_intern hashes;
  int32_t *groups;  /* [count] */
  sw_index *firsts; /* [hashes.count]: the item that stands for each group */
} sw_jobs;

/* All three are collective. */
bool sw_jobs_group(sw_jobs *jobs, sw_error *error);

/* The cost of one item from each group of all ranks, to about 12%, whatever the partition. */
bool sw_jobs_work(const sw_jobs *jobs, double *work, sw_error *error);

/* Fills results[count]. */
bool sw_jobs_solve(const sw_jobs *jobs, double *results, sw_error *error);

void sw_jobs_clear(sw_jobs *jobs);

#endif
