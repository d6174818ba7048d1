#include "solver/run/shots.h"

#include "io/case/fingerprint.h"
#include "io/case/shots.h"
#include "io/output/segy.h"
#include "io/output/summary.h"
#include "io/report/report.h"
#include "io/text/decode.h"
#include "solver/run/resume.h"
#include "solver/setup/summary.h"
#include "solver/simulation/needs.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CASE_MEGABYTES = 64 };

static bool has_status(const json_t *summary, const char *status) {
  const char *own = json_string_value(json_object_get(summary, "status"));
  return own && strcmp(own, status) == 0;
}

/* Another one may ask for more files of the same steps. */
static bool has_same_case(const sw_run_options *how) {
  sw_error ignored = {0};
  char *now = sw_case_resolved_text(how->spec, &ignored),
       *before = sw_text_load(sw_path_join(sw_folder_path(how->folder), SW_CASE_FILE).text,
                              MOST_CASE_MEGABYTES, &ignored);
  bool same = now && before && !strcmp(now, before);
  free(now);
  free(before);
  return same;
}

/* The summary of a shot that has nothing left to do, or null. Its tables are not in memory, so it
 * is taken up again if they are wanted there. */
static json_t *earlier_summary(const sw_shots *shots, const sw_run_options *how) {
  if (!how->resumed || how->resumed->run.step != shots->setup->plan->steps || how->results)
    return NULL;
  json_t *summary = sw_summary_read(sw_folder_path(how->folder), &(sw_error){0});
  int64_t finished = has_status(summary, "finished") && has_same_case(how) &&
                     sw_file_exists(sw_path_join(sw_folder_path(how->folder), SW_REPORT_FILE).text);
  sw_comm_reduce_integers(sw_folder_comm(how->folder), SW_MIN, &finished, 1);
  if (finished)
    return summary;
  json_decref(summary);
  return NULL;
}

static json_t *run_shot(const sw_shots *shots, const sw_run_options *how, sw_error *error) {
  sw_setup *setup = shots->setup;
  json_t *summary = json_object();
  size_t known = json_array_size(setup->warnings);
  double start = setup->start;
  setup->start = omp_get_wtime();
  if (sw_problem_relocate(setup->problem, error) &&
      sw_plan_find_band(setup->plan, setup->problem, error) &&
      sw_summarise_setup(setup, summary, error))
    sw_run(setup, how, summary, error);
  setup->start = start;
  json_object_set_new(summary, "warnings", json_deep_copy(setup->warnings));
  while (json_array_size(setup->warnings) > known)
    json_array_remove(setup->warnings, known);
  return summary;
}

/* Its entry in the summary of all. */
static json_t *entry_of(const sw_shots *shots, int number, json_t *own, bool kept) {
  const sw_model *model = &shots->spec->model;
  json_t *entry = json_pack(
      "{ss so sb}", "folder", sw_shot_folder(number).text, "at",
      sw_json_numbers(model->sources[0].at, shots->setup->problem->mesh->dimension), "kept", kept);
  static const char *const keys[] = {"status", "stable", "steps_taken", "time",
                                     "signal", "energy", "joules",      "frequencies",
                                     "room",   "segy",   "wav",         "seconds"};
  for (size_t k = 0; k < sizeof keys / sizeof *keys; k++)
    if (json_object_get(own, keys[k]))
      json_object_set(entry, keys[k], json_object_get(own, keys[k]));
  json_t *warnings = json_array(), *all = json_object_get(own, "warnings");
  for (size_t k = kept ? json_array_size(all) : json_array_size(shots->setup->warnings);
       k < json_array_size(all); k++)
    json_array_append(warnings, json_array_get(all, k));
  json_object_set_new(entry, "warnings", warnings);
  return entry;
}

static json_t *take_shot(const sw_shots *shots, int number, const sw_operator *op,
                         sw_error *error) {
  sw_run_options how = shots->how;
  sw_checkpoint *resumed = NULL;
  json_t *entry = NULL;
  how.op = op;
  if (how.results)
    snprintf(how.results->prefix.text, sizeof how.results->prefix.text, "%.20s/",
             sw_shot_folder(number).text);
  sw_case_select_shot(shots->spec, number, error);
  if (!sw_comm_agree(shots->setup->problem->mesh->comm, error) ||
      (how.folder &&
       !(how.folder = sw_folder_open_part(how.folder, sw_shot_folder(number).text, error))))
    return NULL;
  if (!how.folder || !sw_folder_resumes(how.folder) ||
      (how.resumed = resumed = sw_resume_open(how.folder, shots->spec, error))) {
    json_t *earlier = earlier_summary(shots, &how),
           *own = earlier ? earlier : run_shot(shots, &how, error);
    entry = json_object_get(own, "status") ? entry_of(shots, number, own, earlier != NULL) : NULL;
    json_decref(own);
  }
  sw_checkpoint_close(resumed);
  sw_folder_close(how.folder);
  sw_error_prefix(error, "shot %d: ", number + 1);
  return entry;
}

static void join_gathers(const sw_shots *shots, sw_error *error) {
  const sw_mesh *mesh = shots->setup->problem->mesh;
  sw_row_layout row = sw_model_row(&shots->spec->model, mesh->dimension);
  for (int p = 0; p < row.count && sw_comm_rank(mesh->comm) == 0 && !sw_failed(error); p++)
    sw_segy_join(shots->how.folder, sw_segy_name(&row.parts[p]).text, shots->spec->shot_count,
                 error);
  sw_comm_agree(mesh->comm, error);
}

static void conclude(const sw_shots *shots, json_t *summary, sw_error *error) {
  const json_t *entries = json_object_get(summary, "shots");
  json_t *last = json_array_get(entries, json_array_size(entries) - 1);
  bool finished = !sw_failed(error) && has_status(last, "finished");
  if (finished && shots->how.folder && shots->spec->output.segy)
    join_gathers(shots, error);
  json_object_set_new(summary, "status",
                      json_string(error->status == SW_UNSTABLE    ? "unstable"
                                  : finished && !sw_failed(error) ? "finished"
                                                                  : "stopped"));
  json_object_set_new(summary, "stable", json_boolean(error->status != SW_UNSTABLE));
  if (json_object_get(last, "signal"))
    json_object_set(summary, "signal", json_object_get(last, "signal"));
  if (sw_failed(error))
    sw_summarise_failure(error, summary);
  double stepping = 0;
  for (size_t k = 0; k < json_array_size(entries); k++)
    if (json_is_false(json_object_get(json_array_get(entries, k), "kept")))
      stepping += json_number_value(
          json_object_get(json_object_get(json_array_get(entries, k), "seconds"), "stepping"));
  json_object_set_new(json_object_get(summary, "seconds"), "stepping", json_real(stepping));
  sw_summary_complete(summary);
  sw_summarise_costs(shots->setup, summary);
  sw_error closing = {0};
  if (shots->how.folder && last &&
      (!sw_summary_write(shots->how.folder, summary, &closing) ||
       !sw_report_write(shots->how.folder, &closing)))
    sw_error_set(error, closing.status, "%s", closing.message);
}

bool sw_run_shots(const sw_shots *shots, json_t *summary, sw_error *error) {
  const sw_setup *setup = shots->setup;
  sw_folder *folder = shots->how.folder;
  json_t *entries = json_array();
  json_object_update_new(
      summary, json_pack("{so si}", "shots", entries, "shot_count", shots->spec->shot_count));
  char *text = folder ? sw_case_resolved_text(shots->spec, error) : NULL;
  sw_operator *op = sw_comm_agree(setup->problem->mesh->comm, error)
                        ? sw_plan_operator(setup->problem, setup->plan, error)
                        : NULL;
  for (int k = 0; op && k < shots->spec->shot_count; k++) {
    json_t *entry = take_shot(shots, k, op, error);
    if (!entry)
      break;
    json_array_append_new(entries, entry);
    /* Not before the first shot has shown that this case may go on in the folder. */
    if (k == 0 && folder && !sw_failed(error))
      sw_folder_write_text(folder, SW_CASE_FILE, text, error);
    if (shots->ended)
      shots->ended(shots->context, entry);
    if (sw_failed(error) || !has_status(entry, "finished"))
      break;
  }
  free(text);
  sw_operator_free(op);
  conclude(shots, summary, error);
  return !sw_failed(error);
}
