#include "solver/problem/taps.h"

#include "kernels/space/recovery.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

/* A hit as other ranks know it. */
typedef struct {
  sw_hit hit;
  int64_t global;
  double share;
} told_hit;

typedef struct {
  const sw_space *space;
  sw_taps *taps;
  const told_hit *told;
  int64_t first; /* of its taps */
} tapper;

static bool take(void *context, sw_index cell, const double *weights, sw_error *error) {
  const tapper *t = context;
  sw_taps *taps = t->taps;
  int length = t->space->mesh->dimension * t->space->cells[cell].size;
  int64_t k = t->first;
  while (k < taps->count && taps->items[k].hit.cell != cell)
    k++;
  if (k == taps->count) {
    if (!sw_reserve(&taps->items, &taps->capacity, k + 1, sizeof(sw_tap), error))
      return false;
    taps->items[taps->count++] = (sw_tap){t->told->hit, sw_new(double, length, error)};
    taps->items[k].hit.cell = cell;
  }
  for (int i = 0; taps->items[k].weights && i < length; i++)
    taps->items[k].weights[i] += t->told->share * weights[i];
  return taps->items[k].weights != NULL;
}

static int by_point(const void *a, const void *b) {
  const told_hit *first = a, *second = b;
  int64_t order = first->hit.point != second->hit.point ? first->hit.point - second->hit.point
                  : first->global != second->global     ? first->global - second->global
                                                        : first->hit.image - second->hit.image;
  return (order > 0) - (order < 0);
}

static told_hit *tell_hits(const sw_problem *problem, int first, int count, size_t *total,
                           sw_error *error) {
  const sw_locations *locations = problem->locations;
  const sw_location *last = &locations->points[first + count - 1];
  int64_t begin = locations->points[first].first_hit, end = last->first_hit + last->hit_count;
  told_hit *own = sw_new(told_hit, end - begin, error);
  size_t kept = 0;
  for (const sw_hit *hit = &locations->hits[begin]; own && hit < &locations->hits[end]; hit++)
    if (problem->space->cells[hit->cell].fluid && sw_share_of_hit(problem, hit, false) > 0)
      own[kept++] = (told_hit){*hit, problem->mesh->cells[hit->cell].global,
                               sw_share_of_hit(problem, hit, false)};
  told_hit *all = sw_comm_pool(problem->mesh->comm, own, kept * sizeof *own, total, error);
  free(own);
  *total /= sizeof *all;
  return all;
}

bool sw_taps_find(sw_taps *taps, const sw_problem *problem, int first, int count, sw_error *error) {
  if (!problem->phases || count == 0)
    return true;
  size_t total = 0;
  told_hit *all = tell_hits(problem, first, count, &total, error);
  if (!all)
    return false;
  qsort(all, total, sizeof *all, by_point);
  for (const told_hit *told = all; told < all + total && !sw_failed(error); told++) {
    tapper t = {problem->space, taps, told, taps->count};
    sw_index cell = sw_find_cell(problem->mesh, told->global);
    if (cell != SW_NONE)
      sw_recover_flux(problem->space, &problem->penalties->penalty, cell, told->hit.reference, take,
                      &t, error);
  }
  free(all);
  return sw_comm_agree(problem->mesh->comm, error);
}

void sw_taps_clear(sw_taps *taps) {
  for (int64_t k = 0; k < taps->count; k++)
    free(taps->items[k].weights);
  free(taps->items);
}
