/* One small problem for each of many cells or patches: threaded, and solved only once for all
 * items with one fingerprint. */
#ifndef SW_TASKS_H
#define SW_TASKS_H

#include "estimators/local/congruence.h"
#include "estimators/local/rows.h"

typedef struct {
  const char *phase; /* for the observer */
  void (*print)(void *context, sw_index item, sw_fingerprint *print);
  bool (*solve)(void *context, sw_workspace *work, sw_index item, double *result, sw_error *error);
  /* Floating-point operations; needed only by sw_tasks_work. */
  bool (*cost)(void *context, sw_workspace *work, sw_index item, double *result, sw_error *error);
} sw_task_kind;

typedef struct {
  const sw_task_kind *kind;
  void *context;
  const sw_tables *tables;
  const sw_observer *observer;
  sw_index count;
  const sw_index *items; /* [count], or null for 0, 1, 2, … */

  /* Set by sw_tasks_group. */
  sw_intern prints;
  int32_t *groups;  /* [count] */
  sw_index *firsts; /* [prints.count]: the item that stands for each group */
} sw_tasks;

/* All three are collective. */
bool sw_tasks_group(sw_tasks *tasks, sw_error *error);

/* The cost of one item from each group of all ranks, to about 12%, whatever the partition. */
bool sw_tasks_work(const sw_tasks *tasks, double *work, sw_error *error);

/* Fills results[count]. */
bool sw_tasks_solve(const sw_tasks *tasks, double *results, sw_error *error);

void sw_tasks_clear(sw_tasks *tasks);

#endif
