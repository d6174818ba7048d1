#include "solver/simulation/gauges.h"

#include <cblas.h>
#include <string.h>

bool sw_gauges_init(sw_gauges *gauges, const sw_problem *problem, sw_error *error) {
  const sw_model *model = problem->model;
  *gauges = (sw_gauges){problem, .row = sw_model_row(model, problem->mesh->dimension)};
  for (int p = 0; p < gauges->row.count; p++)
    if (gauges->row.parts[p].quantity != SW_FIELD &&
        !sw_taps_find(&gauges->taps[p], problem, model->source_count, model->receiver_count,
                      gauges->row.parts[p].quantity, error))
      return false;
  return true;
}

void sw_gauges_clear(sw_gauges *gauges) {
  for (int p = 0; p < gauges->row.count; p++)
    sw_taps_clear(&gauges->taps[p]);
}

void sw_gauges_mark_forms(const sw_gauges *gauges, uint8_t *forms) {
  for (const sw_taps *taps = gauges->taps; taps < gauges->taps + gauges->row.count; taps++)
    for (int64_t k = 0; k < taps->count; k++)
      forms[taps->items[k].cell] |= (uint8_t)(1U << taps->items[k].form);
}

/* A receiver's first tap adds up all of them, so that threads change no bit. */
static void read_part(const sw_gauges *gauges, const sw_row_part *part, const sw_taps *taps,
                      const sw_form_source *forms, double *values) {
  const sw_problem *problem = gauges->problem;
#pragma omp parallel for schedule(static) if (taps->count > 64)
  for (int64_t first = 0; first < taps->count; first++) {
    int64_t point = taps->items[first].point;
    if (first > 0 && taps->items[first - 1].point == point)
      continue;
    double unknowns[SW_MAX_CELL_UNKNOWNS],
        *own = values + (point - problem->model->source_count) * part->components;
    for (const sw_tap *tap = &taps->items[first];
         tap < taps->items + taps->count && tap->point == point; tap++) {
      int count = sw_cell_unknowns(problem->space, tap->cell);
      forms->get(forms->context, tap->form, tap->cell, unknowns);
      for (int a = 0; a < part->components; a++)
        own[a] += cblas_ddot(count, tap->weights + part->places[a] * count, 1, unknowns, 1);
    }
  }
}

void sw_gauges_read(const sw_gauges *gauges, const sw_form_source *forms, double *row) {
  for (int p = 0; p < gauges->row.count; p++) {
    const sw_row_part *part = &gauges->row.parts[p];
    int64_t count = gauges->row.receivers * part->components;
    if (part->quantity == SW_FIELD)
      continue;
    memset(row + part->first, 0, (size_t)count * sizeof *row);
    read_part(gauges, part, &gauges->taps[p], forms, row + part->first);
    sw_comm_reduce(gauges->problem->mesh->comm, SW_SUM, row + part->first, count);
  }
}
