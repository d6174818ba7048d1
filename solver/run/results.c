#include "solver/run/results.h"

#include "io/output/drawing.h"
#include "kernels/support/memory.h"
#include "solver/run/drawn.h"

#include <stdlib.h>
#include <string.h>

void sw_results_clear(sw_results *results) {
  for (int64_t k = 0; k < results->count; k++)
    sw_sheet_clear(&results->items[k].sheet);
  free(results->items);
  *results = (sw_results){0};
}

bool sw_results_take(sw_results *results, const char *name, sw_sheet *sheet, sw_error *error) {
  if (!results || sw_failed(error) ||
      !sw_reserve(&results->items, &results->capacity, results->count + 1, sizeof(sw_result),
                  error)) {
    sw_sheet_clear(sheet);
    return !sw_failed(error);
  }
  sw_result own = {.sheet = *sheet};
  *sheet = (sw_sheet){0};
  snprintf(own.name.text, sizeof own.name.text, "%.20s%.50s", results->prefix.text, name);
  int64_t k = 0;
  while (k < results->count && strcmp(results->items[k].name.text, own.name.text) != 0)
    k++;
  if (k < results->count)
    sw_sheet_clear(&results->items[k].sheet);
  results->count += k == results->count;
  results->items[k] = own;
  return true;
}

bool sw_results_add_traces(sw_results *results, const sw_trace_journal *journal, sw_error *error) {
  const sw_row_layout *row = &journal->receivers.row;
  sw_sheet sheet = {0};
  sw_sheet_add_column(&sheet, "t", "", error);
  for (const sw_row_part *part = row->parts; part < row->parts + row->count; part++)
    for (int64_t k = 0; k < row->receivers * part->components; k++)
      sw_sheet_add_column(&sheet, journal->receivers.names[k / part->components],
                          sw_column_ending(part, (int)(k % part->components)).text, error);
  if (sw_sheet_extend(&sheet, journal->rows, error))
    for (int64_t first = 0, chunk = (1 << 24) / journal->columns + 1; first < journal->rows;
         first += chunk)
      sw_journal_read(journal, first, journal->rows - first < chunk ? journal->rows - first : chunk,
                      sheet.values + first * sheet.columns, error);
  return sw_results_take(results, "traces", &sheet, error);
}

/* A null field gives the points. */
static void add_array(sw_results *results, const sw_drawing *drawing, const char *name,
                      const sw_field_source *field, sw_error *error) {
  sw_sheet sheet = {.columns = field ? field->components : 3};
  sw_sheet_extend(&sheet, drawing->point_count, error);
#pragma omp parallel
  {
    double *work = sw_new(double, SW_DRAWING_WORK, error);
#pragma omp for schedule(static)
    for (int64_t block = 0; block < drawing->block_count; block++) {
      if (!work || !sheet.values)
        continue;
      double *rows = sheet.values + drawing->blocks[block].first_point * sheet.columns;
      if (field)
        sw_drawing_evaluate(drawing, block, field, field->components, work, rows);
      else
        sw_drawing_place(drawing, block, (double(*)[3])rows);
    }
    free(work);
  }
  sw_results_take(results, name, &sheet, error);
}

bool sw_results_add_fields(sw_results *results, const sw_simulation *simulation, sw_error *error) {
  const sw_problem *problem = sw_simulation_problem(simulation);
  sw_drawing *drawing = sw_drawing_create(problem->space, false, error);
  if (drawing)
    add_array(results, drawing, "points", NULL, error);
  for (int number = SW_NOW; drawing && number < problem->model->watch.frequencies.count; number++) {
    sw_drawn drawn;
    sw_drawn_init(&drawn, simulation, number);
    for (int k = 0; k < drawn.count; k++) {
      char name[sizeof(sw_short_text) + 16];
      snprintf(name, sizeof name, "%s/%d", drawn.fields[k].name.text, number);
      add_array(results, drawing, number == SW_NOW ? drawn.fields[k].name.text : name,
                &drawn.fields[k].source, error);
    }
  }
  sw_drawing_free(drawing);
  return !sw_failed(error);
}
