#include "solver/run/logs.h"

#include "io/output/files.h"
#include "io/output/summary.h"
#include "solver/problem/sampling.h"

#include <complex.h>
#include <math.h>
#include <string.h>

enum { MOST_POWER_ROWS = 200000, JOULE_ROWS = 1000 };

static const char joules_name[] = "joule_rows", power_name[] = "power_rows";

static const sw_watch *watch_of(const sw_logs *logs) {
  return &sw_simulation_problem(logs->simulation)->model->watch;
}

static void add_surfaces(sw_sheet *sheet, const sw_watch *watch, const char *ending,
                         sw_error *error) {
  for (int k = 0; k < watch->surface_count; k++)
    sw_sheet_add_column(sheet, watch->surfaces[k].name, ending, error);
}

static void take_rows(sw_sheet *sheet, const sw_checkpoint *resumed, const char *name,
                      sw_error *error) {
  const sw_state_numbers *saved = sw_checkpoint_numbers(resumed, name);
  double *rows = saved && sheet->columns > 0
                     ? sw_sheet_extend(sheet, saved->count / sheet->columns, error)
                     : NULL;
  if (rows)
    memcpy(rows, saved->values, (size_t)(sheet->rows * sheet->columns) * sizeof *rows);
}

bool sw_logs_init(sw_logs *logs, const sw_simulation *simulation, const sw_plan *plan,
                  const sw_checkpoint *resumed, sw_error *error) {
  *logs = (sw_logs){simulation, .plan = plan};
  const sw_watch *watch = watch_of(logs);
  static const char *const joule_columns[] = {"t", "energy", "work"};
  for (int k = 0; watch->joules && k < 3; k++)
    sw_sheet_add_column(&logs->joules, joule_columns[k], "", error);
  if (watch->surface_count > 0) {
    sw_sheet_add_column(&logs->power, "t", "", error);
    add_surfaces(&logs->power, watch, "", error);
    add_surfaces(&logs->power, watch, ".energy", error);
    sw_sheet_add_column(&logs->power, "work", "", error);
  }
  if (resumed) {
    take_rows(&logs->joules, resumed, joules_name, error);
    take_rows(&logs->power, resumed, power_name, error);
  }
  return !sw_failed(error);
}

void sw_logs_clear(sw_logs *logs) {
  sw_sheet_clear(&logs->joules);
  sw_sheet_clear(&logs->power);
  sw_sheet_clear(&logs->spectrum);
}

/* A row costs about a step. */
static bool joules_due(const sw_plan *plan, int64_t step) {
  int64_t gap = plan->steps < 500 ? plan->steps / 50 + 1 : 10;
  return step % (gap > plan->steps / JOULE_ROWS ? gap : plan->steps / JOULE_ROWS) == 0;
}

bool sw_logs_record(sw_logs *logs, bool last, sw_error *error) {
  const sw_stepper_status *now = sw_simulation_status(logs->simulation);
  const sw_power *power = sw_simulation_power(logs->simulation);
  double work = sw_simulation_work(logs->simulation), energy = 0, *row = NULL;
  if (logs->joules.columns > 0 && (last || joules_due(logs->plan, now->step_index)) &&
      sw_simulation_joules(logs->simulation, &energy, error) &&
      (row = sw_sheet_extend(&logs->joules, 1, error)))
    memcpy(row, (double[]){now->time, energy, work}, 3 * sizeof *row);
  if (power->count == 0 ||
      now->step_index %
              (power->stride * (logs->plan->steps / power->stride / MOST_POWER_ROWS + 1)) !=
          0 ||
      !(row = sw_sheet_extend(&logs->power, 1, error)))
    return !sw_failed(error);
  row[0] = now->time;
  memcpy(row + 1, power->now, (size_t)power->count * sizeof *row);
  memcpy(row + 1 + power->count, power->passed, (size_t)power->count * sizeof *row);
  row[1 + 2 * power->count] = work;
  return true;
}

void sw_logs_list(const sw_logs *logs, sw_state *state) {
  if (logs->joules.rows > 0)
    state->lists[state->list_count++] = (sw_state_numbers){
        joules_name, logs->joules.rows * logs->joules.columns, logs->joules.values};
  if (logs->power.rows > 0)
    state->lists[state->list_count++] =
        (sw_state_numbers){power_name, logs->power.rows * logs->power.columns, logs->power.values};
}

/* What a density is divided by: to give the mean power of a steady drive, or a cross-section. NaN
 * where the wavelet has too little of that frequency. */
static void find_divisors(const sw_logs *logs, const sw_wavelet *wavelet, double frequency,
                          double divisors[3]) {
  double size = wavelet ? cabs(sw_wavelet_transform(wavelet, logs->plan, frequency)) : 0;
  bool driven = wavelet && size > 1e-4 * cabs(sw_wavelet_transform(wavelet, logs->plan,
                                                                   logs->plan->band.dominant));
  divisors[0] = 1;
  divisors[1] = driven ? 4 * size * size : NAN;
  divisors[2] =
      driven ? sw_incident_density(sw_simulation_power(logs->simulation), frequency) : NAN;
}

static void fill_spectrum(sw_logs *logs, sw_error *error) {
  static const char *const endings[] = {"", ".steady", ".cross_section"};
  const sw_power *power = sw_simulation_power(logs->simulation);
  const sw_wavelet *wavelet = sw_common_wavelet(power->problem->model);
  int kinds = !wavelet                                                            ? 1
              : logs->plan->background && logs->plan->background->node_count == 1 ? 3
                                                                                  : 2;
  double densities[SW_MAX_POWER_FREQUENCIES], divisors[3];
  sw_sheet *sheet = &logs->spectrum;
  sw_sheet_add_column(sheet, "frequency", "", error);
  for (int kind = 0; kind < kinds; kind++)
    add_surfaces(sheet, watch_of(logs), endings[kind], error);
  double *rows = sw_sheet_extend(sheet, power->frequency_count, error);
  for (int k = 0; k < power->count; k++) {
    sw_power_spectrum(power, k, densities);
    for (int f = 0; rows && f < power->frequency_count; f++)
      rows[f * sheet->columns + 1 + k] = densities[f];
  }
  for (int f = 0; rows && f < power->frequency_count; f++, rows += sheet->columns) {
    find_divisors(logs, wavelet, rows[0] = power->frequencies[f], divisors);
    for (int k = power->count; k < kinds * power->count; k++)
      rows[1 + k] = rows[1 + k % power->count] / divisors[k / power->count];
  }
}

bool sw_logs_conclude(sw_logs *logs, json_t *summary, sw_error *error) {
  const sw_power *power = sw_simulation_power(logs->simulation);
  const sw_sheet *joules = &logs->joules;
  json_t *own = json_object(), *passed = json_object();
  if (joules->rows > 0)
    json_object_update_new(own, json_pack("{so so}", "initial", sw_json_number(joules->values[1]),
                                          "final",
                                          sw_json_number(joules->values[3 * joules->rows - 2])));
  for (int k = 0; k < power->count; k++)
    json_object_set_new(passed, watch_of(logs)->surfaces[k].name, sw_json_number(power->passed[k]));
  if (power->count > 0)
    json_object_set(own, "through", passed);
  if (json_object_size(own) > 0) {
    json_object_set_new(own, "work", sw_json_number(sw_simulation_work(logs->simulation)));
    json_object_set(summary, "joules", own);
  }
  json_decref(own);
  json_decref(passed);
  if (power->count > 0 && power->frequency_count > 0)
    fill_spectrum(logs, error);
  return !sw_failed(error);
}

bool sw_logs_write(const sw_logs *logs, sw_folder *folder, sw_error *error) {
  const sw_sheet *sheets[] = {&logs->joules, &logs->power, &logs->spectrum};
  static const char *const names[] = {SW_JOULES_FILE, SW_POWER_FILE, SW_POWER_SPECTRUM_FILE};
  for (int k = 0; k < 3 && !sw_failed(error) && sw_comm_rank(sw_folder_comm(folder)) == 0; k++)
    if (sheets[k]->columns > 0)
      sw_sheet_write(sheets[k], folder, names[k], error);
  return !sw_failed(error);
}

bool sw_logs_hand_over(sw_logs *logs, sw_results *results, sw_error *error) {
  sw_sheet *sheets[] = {&logs->joules, &logs->power, &logs->spectrum};
  static const char *const names[] = {"joules", "power", "power_spectrum"};
  for (int k = 0; k < 3; k++)
    if (sheets[k]->columns > 0)
      sw_results_take(results, names[k], sheets[k], error);
  return !sw_failed(error);
}
