/* What a run leaves in memory for its caller, as tables with names. */
#ifndef SW_SOLVER_RUN_RESULTS_H
#define SW_SOLVER_RUN_RESULTS_H

#include "io/output/sheet.h"
#include "io/output/trace_journal.h"
#include "solver/simulation/simulation.h"

typedef struct {
  sw_short_text name;
  sw_sheet sheet;
} sw_result;

/* Start it zeroed. */
typedef struct {
  bool with_fields;     /* the run is to add those at its end */
  sw_short_text prefix; /* of the names to come: a shot's folder and a slash, or nothing */
  int64_t count, capacity;
  sw_result *items;
} sw_results;

void sw_results_clear(sw_results *results);

/* Takes over the sheet, in place of any of that name. With null results it only clears the sheet.
 */
bool sw_results_take(sw_results *results, const char *name, sw_sheet *sheet, sw_error *error);

/* "traces", with the columns of receivers.csv. */
bool sw_results_add_traces(sw_results *results, const sw_trace_journal *journal, sw_error *error);

/* On one rank. "points", and the arrays that a snapshot would have now. Those of frequency K have
 * "/K" after their names. */
bool sw_results_add_fields(sw_results *results, const sw_simulation *simulation, sw_error *error);

#endif
