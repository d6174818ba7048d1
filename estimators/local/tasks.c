#include "estimators/local/tasks.h"

#include "kernels/support/memory.h"

#include <stdlib.h>

static const sw_comm *comm_of(const sw_tasks *tasks) {
  return tasks->tables->space->mesh->comm;
}

static sw_index item_at(const sw_tasks *tasks, sw_index k) {
  return tasks->items ? tasks->items[k] : k;
}

static void group(sw_tasks *tasks, sw_fingerprint *prints, sw_error *error) {
#pragma omp parallel for schedule(dynamic, 256)
  for (sw_index k = 0; k < tasks->count; k++)
    tasks->kind->print(tasks->context, item_at(tasks, k), &prints[k]);
  for (sw_index k = 0; k < tasks->count && !sw_failed(error); k++) {
    int32_t next = tasks->prints.count;
    tasks->groups[k] = sw_intern_add(&tasks->prints, &prints[k], error);
    if (tasks->groups[k] == next)
      tasks->firsts[next] = item_at(tasks, k);
  }
}

bool sw_tasks_group(sw_tasks *tasks, sw_error *error) {
  tasks->prints = (sw_intern){.key_size = sizeof(sw_fingerprint)};
  tasks->groups = sw_new(int32_t, tasks->count + 1, error);
  tasks->firsts = sw_new(sw_index, tasks->count + 1, error);
  sw_fingerprint *prints = sw_new(sw_fingerprint, tasks->count + 1, error);
  if (tasks->groups && tasks->firsts && prints)
    group(tasks, prints, error);
  free(prints);
  return sw_comm_agree(comm_of(tasks), error);
}

/* Collective. The solution or the cost of each group; release it with free(). */
static double *visit_groups(const sw_tasks *tasks, bool solving, sw_error *error) {
  int32_t count = tasks->prints.count;
  double *results = sw_new(double, count + 1, error);
#pragma omp parallel
  {
    sw_workspace work = {.tables = tasks->tables, .blocks = {.algebra = sw_algebra_get(0)}};
#pragma omp for schedule(dynamic)
    for (int32_t g = 0; g < count; g++) {
      if (sw_failed(error))
        continue;
      (solving ? tasks->kind->solve : tasks->kind->cost)(tasks->context, &work, tasks->firsts[g],
                                                         &results[g], error);
      if (solving)
        sw_progress(tasks->observer, tasks->kind->phase, (g + 1.0) / count);
    }
    sw_workspace_clear(&work);
  }
  if (sw_comm_agree(comm_of(tasks), error))
    return results;
  free(results);
  return NULL;
}

/* Ranks may hold the same group, which must count once. So each group draws, from its fingerprint,
 * waiting times whose rate is its cost. The least over all groups has the total for its rate. */
bool sw_tasks_work(const sw_tasks *tasks, double *work, sw_error *error) {
  enum { DRAWS = 64 };
  double *costs = visit_groups(tasks, false, error);
  if (!costs)
    return false;
  double least[DRAWS];
  for (int k = 0; k < DRAWS; k++)
    least[k] = INFINITY;
  const sw_fingerprint *prints = tasks->prints.keys;
  for (int32_t g = 0; g < tasks->prints.count; g++) {
    sw_random random = {prints[g].words[0]};
    for (int k = 0; k < DRAWS; k++)
      least[k] = fmin(least[k], -log(sw_random_uniform(&random)) / costs[g]);
  }
  free(costs);
  sw_comm_reduce(comm_of(tasks), SW_MIN, least, DRAWS);
  double sum = 0;
  for (int k = 0; k < DRAWS; k++)
    sum += least[k];
  *work = (DRAWS - 1) / sum;
  return true;
}

bool sw_tasks_solve(const sw_tasks *tasks, double *results, sw_error *error) {
  double *by_group = visit_groups(tasks, true, error);
  if (!by_group)
    return false;
  for (sw_index k = 0; k < tasks->count; k++)
    results[k] = by_group[tasks->groups[k]];
  free(by_group);
  return true;
}

void sw_tasks_clear(sw_tasks *tasks) {
  sw_intern_clear(&tasks->prints);
  free(tasks->groups);
  free(tasks->firsts);
  tasks->groups = tasks->firsts = NULL;
}
