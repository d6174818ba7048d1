#include "solver/loads/loads.h"

#include "kernels/support/memory.h"
#include "solver/fields.h"
#include "solver/loads/signal.h"
#include "solver/loads/terms.h"
#include "solver/plan.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

struct sw_loads {
  sw_terms terms;
  double step;
  double *signal_values; /* [signal_count], at the time that was last prepared */
  sw_index count;
  sw_index *cells;     /* [count] */
  int64_t *first_term; /* [count + 1], in `order` */
  int64_t *order;      /* the terms that are not zero, by cell */
};

/* A counting sort, which keeps the order of each cell's terms. */
static bool sort_by_cell(sw_loads *loads, sw_error *error) {
  const sw_terms *terms = &loads->terms;
  sw_index owned = terms->problem->mesh->owned_count;
  int64_t *next = sw_new(int64_t, owned, error);
  int64_t most = terms->whole_forcing || owned < terms->term_count ? owned : terms->term_count;
  loads->cells = sw_new(sw_index, most, error);
  loads->first_term = sw_new(int64_t, most + 1, error);
  loads->order = sw_new(int64_t, terms->term_count, error);
  if (next && loads->cells && loads->first_term && loads->order) {
    for (int64_t t = 0; t < terms->term_count; t++)
      if (terms->terms[t].values)
        next[terms->terms[t].cell]++;
    for (sw_index cell = 0; cell < owned; cell++)
      if (next[cell] || terms->whole_forcing) {
        int64_t first = loads->first_term[loads->count];
        loads->cells[loads->count++] = cell;
        loads->first_term[loads->count] = first + next[cell];
        next[cell] = first;
      }
    for (int64_t t = 0; t < terms->term_count; t++)
      if (terms->terms[t].values)
        loads->order[next[terms->terms[t].cell]++] = t;
  }
  free(next);
  return !sw_failed(error);
}

sw_loads *sw_loads_create(const sw_problem *problem, double step, sw_error *error) {
  sw_loads *loads = sw_new(sw_loads, 1, error);
  if (!loads)
    return NULL;
  loads->terms.problem = problem;
  loads->step = step;
  if (sw_terms_add_sources(&loads->terms, error) && sw_terms_add_forcing(&loads->terms, error) &&
      sw_terms_add_boundary_data(&loads->terms, error) && sort_by_cell(loads, error))
    loads->signal_values = sw_new(double, loads->terms.signal_count, error);
  if (loads->signal_values)
    return loads;
  sw_loads_free(loads);
  return NULL;
}

void sw_loads_free(sw_loads *loads) {
  if (!loads)
    return;
  sw_terms_clear(&loads->terms);
  free(loads->signal_values);
  free(loads->cells);
  free(loads->first_term);
  free(loads->order);
  free(loads);
}

static bool prepare(void *context, double time, sw_error *error) {
  static const double origin[3];
  sw_loads *loads = context;
  int dimension = loads->terms.problem->mesh->dimension;
  sw_scheme scheme = sw_scheme_of(loads->terms.problem->spec);
  int64_t level = llround(time / loads->step);
  for (int64_t s = 0; s < loads->terms.signal_count; s++) {
    const sw_signal *signal = &loads->terms.signals[s];
    double *value = &loads->signal_values[s];
    if (signal->source
            ? !sw_source_signal(signal->source, scheme, loads->step, level, value, error)
            : !sw_case_field_at(&signal->formula, dimension, 1, origin, time, value, error))
      return false;
  }
  return true;
}

static bool add_matrix_term(const sw_space *space, const sw_term *term, double time,
                            double *unknowns, sw_error *error) {
  double data[SW_MAX_RULE_POINTS * SW_MAX_RULE_POINTS * SW_MAX_COMPONENTS];
  int columns = term->point_count * space->components;
  for (int q = 0; q < term->point_count; q++)
    if (!sw_case_field_at(term->data, space->mesh->dimension, space->components, term->points[q],
                          time, &data[q * space->components], error))
      return false;
  cblas_dgemv(CblasRowMajor, CblasNoTrans, term->rows, columns, 1, term->values, columns, data, 1,
              1, unknowns, 1);
  return true;
}

static bool add(void *context, sw_index entry, double time, double *unknowns, sw_error *error) {
  const sw_loads *loads = context;
  const sw_problem *problem = loads->terms.problem;
  if (loads->terms.whole_forcing) {
    sw_instant instant = {problem->space, &problem->spec->forcing, time};
    sw_function forcing = sw_instant_function(&instant);
    if (!sw_cell_load(problem->space, loads->cells[entry], &forcing, unknowns, error))
      return false;
  }
  for (int64_t i = loads->first_term[entry]; i < loads->first_term[entry + 1]; i++) {
    const sw_term *term = &loads->terms.terms[loads->order[i]];
    if (term->signal == SW_NONE) {
      if (!add_matrix_term(problem->space, term, time, unknowns, error))
        return false;
      continue;
    }
    double signal = loads->signal_values[term->signal];
#pragma omp simd
    for (int r = 0; r < term->rows; r++)
      unknowns[term->first + r] += signal * term->values[r];
  }
  return true;
}

sw_load sw_loads_for_stepper(sw_loads *loads) {
  return (sw_load){.count = loads->count,
                   .cells = loads->cells,
                   .prepare = prepare,
                   .add = add,
                   .context = loads};
}

double sw_loads_bytes(const sw_problem *problem) {
  const sw_space *space = problem->space;
  double bytes = sw_boundary_data_bytes(problem);
  for (sw_index cell = 0; !problem->spec->forcing.zero && cell < space->mesh->owned_count; cell++)
    bytes +=
        space->components * (double)(sizeof(sw_term) + space->cells[cell].size * sizeof(double));
  return bytes;
}
