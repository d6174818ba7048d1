#include "solver/loads/loads.h"

#include "kernels/support/memory.h"
#include "solver/loads/inflow.h"
#include "solver/loads/parts.h"
#include "solver/loads/signal.h"
#include "solver/loads/warped.h"
#include "solver/problem/fields.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

/* Of a source's signal, over the steps before `next`. */
typedef struct {
  int64_t next;
  double sum;
} running_sum;

struct sw_loads {
  sw_load_parts parts;
  double step;
  sw_warped *warped;     /* or null */
  sw_inflow *inflow;     /* or null */
  double *signal_values; /* [signal_count], at the time that was last prepared */
  running_sum *sums;     /* [signal_count] */
  sw_index count;
  sw_index *cells;     /* [count] */
  int64_t *first_part; /* [count + 1], in `order` */
  int64_t *order;      /* the parts that are not zero, by cell */
};

/* A counting sort, which keeps the order of each cell's parts. */
static bool sort_by_cell(sw_loads *loads, sw_error *error) {
  const sw_load_parts *parts = &loads->parts;
  sw_index owned = parts->problem->mesh->owned_count;
  int64_t *next = sw_new(int64_t, owned, error);
  int64_t most = parts->whole_forcing || loads->inflow || owned < parts->part_count
                     ? owned
                     : parts->part_count;
  loads->cells = sw_new(sw_index, most, error);
  loads->first_part = sw_new(int64_t, most + 1, error);
  loads->order = sw_new(int64_t, parts->part_count, error);
  if (next && loads->cells && loads->first_part && loads->order) {
    for (int64_t t = 0; t < parts->part_count; t++)
      if (parts->parts[t].values)
        next[parts->parts[t].cell]++;
    for (sw_index cell = 0; cell < owned; cell++)
      if (next[cell] || (loads->inflow && sw_inflow_reaches(loads->inflow, cell)) ||
          (parts->whole_forcing && cell < sw_inner_count(parts->problem->mesh))) {
        int64_t first = loads->first_part[loads->count];
        loads->cells[loads->count++] = cell;
        loads->first_part[loads->count] = first + next[cell];
        next[cell] = first;
      }
    for (int64_t t = 0; t < parts->part_count; t++)
      if (parts->parts[t].values)
        loads->order[next[parts->parts[t].cell]++] = t;
  }
  free(next);
  return !sw_failed(error);
}

sw_loads *sw_loads_create(const sw_problem *problem, const sw_plan *plan, sw_error *error) {
  sw_loads *loads = sw_new(sw_loads, 1, error);
  if (!sw_comm_agree(problem->mesh->comm, error)) {
    free(loads);
    return NULL;
  }
  loads->parts.problem = problem;
  loads->step = plan->step;
  if (sw_load_parts_add_sources(&loads->parts, error) &&
      (!plan->removes_dispersion ||
       (loads->warped = sw_warped_create(problem->model, plan, error))) &&
      (!plan->background || (loads->inflow = sw_inflow_create(problem, plan, error))) &&
      sw_load_parts_add_forcing(&loads->parts, error) &&
      sw_load_parts_add_boundary_data(&loads->parts, error) && sort_by_cell(loads, error) &&
      (loads->sums = sw_new(running_sum, loads->parts.signal_count, error)))
    loads->signal_values = sw_new(double, loads->parts.signal_count, error);
  if (loads->signal_values)
    return loads;
  sw_loads_free(loads);
  return NULL;
}

void sw_loads_free(sw_loads *loads) {
  if (!loads)
    return;
  sw_load_parts_clear(&loads->parts);
  sw_warped_free(loads->warped);
  sw_inflow_free(loads->inflow);
  free(loads->signal_values);
  free(loads->sums);
  free(loads->cells);
  free(loads->first_part);
  free(loads->order);
  free(loads);
}

static bool source_at(const sw_loads *loads, const sw_source *source, int64_t n, double *value,
                      sw_error *error) {
  if (!loads->warped)
    return sw_source_signal(source, loads->parts.problem->model->time.scheme, loads->step, n, value,
                            error);
  *value = sw_warped_signal(loads->warped, source, n);
  return true;
}

/* From step n to the next. What the source has at t = 0 is a jump. */
static bool rate_after(const sw_loads *loads, const sw_source *source, int64_t n, double *rate,
                       sw_error *error) {
  double ends[2] = {0, 0};
  bool ok = (n == 0 || source_at(loads, source, n, &ends[0], error)) &&
            source_at(loads, source, n + 1, &ends[1], error);
  *rate = (ends[1] - ends[0]) / loads->step;
  return ok;
}

/* Up to half a step after n. It always adds up from 0, so a resumed run gets the same bits. */
static bool integral_after(const sw_loads *loads, const sw_source *source, int64_t n,
                           running_sum *running, double *integral, sw_error *error) {
  if (running->next > n + 1)
    *running = (running_sum){0};
  for (double value = 0; running->next <= n; running->next++) {
    if (!source_at(loads, source, running->next, &value, error))
      return false;
    running->sum += running->next == 0 ? value / 2 : value;
  }
  *integral = running->sum * loads->step;
  return true;
}

static bool prepare(void *context, double time, sw_error *error) {
  static const double origin[3];
  sw_loads *loads = context;
  int64_t n = llround(time / loads->step);
  double components[SW_MAX_COMPONENTS] = {0};
  bool ok = true;
  if (loads->inflow)
    sw_inflow_prepare(loads->inflow, time);
  for (int64_t s = 0; ok && s < loads->parts.signal_count; s++) {
    const sw_signal *signal = &loads->parts.signals[s];
    if (signal->derivative > 0)
      ok = rate_after(loads, signal->source, n, components, error);
    else if (signal->derivative < 0)
      ok = integral_after(loads, signal->source, n, &loads->sums[s], components, error);
    else if (signal->source)
      ok = source_at(loads, signal->source, n, components, error);
    else if (signal->component == 0)
      ok = signal->data->at(signal->data->context, origin, time, components, error);
    loads->signal_values[s] = components[signal->component];
  }
  return ok;
}

static bool add_matrix_part(const sw_space *space, const sw_load_part *part, double time,
                            double *unknowns, sw_error *error) {
  double data[SW_MAX_RULE_POINTS * SW_MAX_RULE_POINTS * SW_MAX_COMPONENTS];
  int components = sw_cell_components(space, part->cell), columns = part->point_count * components;
  for (int q = 0; q < part->point_count; q++)
    if (!part->data->at(part->data->context, part->points[q], time, &data[q * components], error))
      return false;
  cblas_dgemv(CblasRowMajor, CblasNoTrans, part->rows, columns, 1, part->values, columns, data, 1,
              1, unknowns, 1);
  return true;
}

static bool add(void *context, sw_index entry, double time, double *unknowns, sw_error *error) {
  const sw_loads *loads = context;
  const sw_problem *problem = loads->parts.problem;
  if (loads->parts.whole_forcing && loads->cells[entry] < sw_inner_count(problem->mesh)) {
    sw_instant instant = {problem->binding.forcing, time};
    sw_function forcing = sw_instant_function(&instant);
    if (!sw_cell_load(problem->space, loads->cells[entry], &forcing, unknowns, error))
      return false;
  }
  for (int64_t i = loads->first_part[entry]; i < loads->first_part[entry + 1]; i++) {
    const sw_load_part *part = &loads->parts.parts[loads->order[i]];
    if (part->signal == SW_NONE) {
      if (!add_matrix_part(problem->space, part, time, unknowns, error))
        return false;
      continue;
    }
    double signal = loads->signal_values[part->signal];
#pragma omp simd
    for (int r = 0; r < part->rows; r++)
      unknowns[part->first + r] += signal * part->values[r];
  }
  if (loads->inflow && sw_inflow_acts(loads->inflow, loads->cells[entry]))
    sw_inflow_add(loads->inflow, loads->cells[entry], unknowns);
  return true;
}

static bool idle(const void *context, sw_index entry) {
  const sw_loads *loads = context;
  return !loads->parts.whole_forcing && loads->first_part[entry] == loads->first_part[entry + 1] &&
         !sw_inflow_acts(loads->inflow, loads->cells[entry]);
}

sw_load sw_loads_for_stepper(sw_loads *loads) {
  return (sw_load){.count = loads->count,
                   .cells = loads->cells,
                   .prepare = prepare,
                   .add = add,
                   .context = loads,
                   .idle = loads->inflow ? idle : NULL};
}

double sw_loads_bytes(const sw_problem *problem) {
  const sw_space *space = problem->space;
  double bytes = sw_boundary_data_bytes(problem);
  for (sw_index cell = 0; problem->binding.forcing && cell < space->mesh->owned_count; cell++)
    bytes += space->field_components *
             (double)(sizeof(sw_load_part) + space->cells[cell].size * sizeof(double));
  return bytes;
}
