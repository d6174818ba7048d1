#include "estimators/local/jobs.h"

#include "kernels/support/memory.h"

#include <stdlib.h>

static const sw_comm *comm_of(const sw_jobs *jobs) {
  return jobs->tables->space->mesh->comm;
}

static sw_index item_at(const sw_jobs *jobs, sw_index k) {
  return jobs->items ? jobs->items[k] : k;
}

static void group(sw_jobs *jobs, sw_hash *hashes, sw_error *error) {
#pragma omp parallel for schedule(dynamic, 256)
  for (sw_index k = 0; k < jobs->count; k++)
    jobs->kind->hash(jobs->context, item_at(jobs, k), &hashes[k]);
  for (sw_index k = 0; k < jobs->count && !sw_failed(error); k++) {
    int32_t next = jobs->hashes.count;
    jobs->groups[k] = sw_intern_add(&jobs->hashes, &hashes[k], error);
    if (jobs->groups[k] == next)
      jobs->firsts[next] = item_at(jobs, k);
  }
}

bool sw_jobs_group(sw_jobs *jobs, sw_error *error) {
  jobs->hashes = (sw_intern){.key_size = sizeof(sw_hash)};
  jobs->groups = sw_new(int32_t, jobs->count + 1, error);
  jobs->firsts = sw_new(sw_index, jobs->count + 1, error);
  sw_hash *hashes = sw_new(sw_hash, jobs->count + 1, error);
  if (jobs->groups && jobs->firsts && hashes)
    group(jobs, hashes, error);
  free(hashes);
  return sw_comm_agree(comm_of(jobs), error);
}

/* Collective. The solution or the cost of each group; release it with free(). */
static double *visit_groups(const sw_jobs *jobs, bool solving, sw_error *error) {
  int32_t count = jobs->hashes.count;
  double *results = sw_new(double, count + 1, error);
#pragma omp parallel
  {
    sw_workspace work = sw_workspace_for(jobs->tables, error);
#pragma omp for schedule(dynamic)
    for (int32_t g = 0; g < count; g++) {
      if (sw_failed(error))
        continue;
      (solving ? jobs->kind->solve : jobs->kind->cost)(jobs->context, &work, jobs->firsts[g],
                                                       &results[g], error);
      if (solving)
        sw_progress(jobs->observer, jobs->kind->phase, (g + 1.0) / count);
    }
    sw_workspace_clear(&work);
  }
  if (sw_comm_agree(comm_of(jobs), error))
    return results;
  free(results);
  return NULL;
}

/* Ranks may hold the same group, which must count once. So each group draws, from its hash,
 * waiting times whose rate is its cost. The least over all groups has the total for its rate. */
bool sw_jobs_work(const sw_jobs *jobs, double *work, sw_error *error) {
  enum { DRAWS = 64 };
  double *costs = visit_groups(jobs, false, error);
  if (!costs)
    return false;
  double least[DRAWS];
  for (int k = 0; k < DRAWS; k++)
    least[k] = INFINITY;
  const sw_hash *hashes = jobs->hashes.keys;
  for (int32_t g = 0; g < jobs->hashes.count; g++) {
    sw_random random = {hashes[g].words[0]};
    for (int k = 0; k < DRAWS; k++)
      least[k] = fmin(least[k], -log(sw_random_uniform(&random)) / costs[g]);
  }
  free(costs);
  sw_comm_reduce(comm_of(jobs), SW_MIN, least, DRAWS);
  double sum = 0;
  for (int k = 0; k < DRAWS; k++)
    sum += least[k];
  *work = (DRAWS - 1) / sum;
  return true;
}

bool sw_jobs_solve(const sw_jobs *jobs, double *results, sw_error *error) {
  double *by_group = visit_groups(jobs, true, error);
  if (!by_group)
    return false;
  for (sw_index k = 0; k < jobs->count; k++)
    results[k] = by_group[jobs->groups[k]];
  free(by_group);
  return true;
}

void sw_jobs_clear(sw_jobs *jobs) {
  sw_intern_clear(&jobs->hashes);
  free(jobs->groups);
  free(jobs->firsts);
  jobs->groups = jobs->firsts = NULL;
}
