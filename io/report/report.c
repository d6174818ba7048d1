#include "io/report/report.h"

#include "io/output/files.h"
#include "io/output/histograms.h"
#include "io/output/summary.h"
#include "io/report/parts.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

/* The files of page/, which tools/cmake/parts/report.cmake compiles in. */
extern const unsigned char sw_page_template[], sw_page_style[], sw_page_format[], sw_page_plot[],
    sw_page_field[], sw_page_traces[], sw_page_tables[], sw_page_run[], sw_page_comparison[];

static const struct {
  const char *marker;
  const unsigned char *text;
} insertions[] = {{"{{style.css}}", sw_page_style},  {"{{format.js}}", sw_page_format},
                  {"{{plot.js}}", sw_page_plot},     {"{{field.js}}", sw_page_field},
                  {"{{traces.js}}", sw_page_traces}, {"{{tables.js}}", sw_page_tables},
                  {"{{run.js}}", sw_page_run},       {"{{comparison.js}}", sw_page_comparison}};

enum { MOST_CASE_BYTES = 1 << 16, MOST_PLOTTED_RUNS = 16 };

static bool holds(const char *directory, const char *name) {
  return sw_file_exists(sw_path_join(directory, name).text);
}

/* A part that cannot be read leaves a note on the page, and the rest is still shown. */
static void add_part(json_t *data, const char *key, json_t *part, sw_error *fault, json_t *notes) {
  if (sw_failed(fault))
    json_array_append_new(notes, sw_json_text(fault->message));
  else
    json_object_set(data, key, part);
  json_decref(part);
  fault->status = SW_OK;
}

static json_t *case_text(const char *directory, sw_error *error) {
  sw_path path = sw_path_join(directory, SW_CASE_FILE);
  char *text = sw_new(char, MOST_CASE_BYTES + 1, error);
  FILE *file = fopen(path.text, "re");
  json_t *part = NULL;
  if (!file)
    sw_fail_reading(path.text, error);
  else if (text) {
    bool cut = fread(text, 1, MOST_CASE_BYTES, file) == MOST_CASE_BYTES;
    part = json_pack("{so sb}", "text", sw_json_text(text), "cut", cut);
  }
  if (file)
    fclose(file);
  free(text);
  return part;
}

static json_t *run_data(const char *directory, bool brief, json_t *notes) {
  json_t *data = json_object();
  sw_error fault = {0};
  if (holds(directory, SW_CASE_FILE))
    add_part(data, "case", case_text(directory, &fault), &fault, notes);
  if (holds(directory, SW_ENERGY_FILE))
    add_part(data, "energy", sw_report_energy(directory, brief, &fault), &fault, notes);
  if (holds(directory, SW_TRACE_FILE))
    add_part(data, "traces", sw_report_traces(directory, brief, &fault), &fault, notes);
  static const char *const tables[][2] = {{"joules", SW_JOULES_FILE},
                                          {"power", SW_POWER_FILE},
                                          {"powerSpectrum", SW_POWER_SPECTRUM_FILE},
                                          {"impulse", SW_IMPULSE_FILE}};
  for (size_t k = 0; !brief && k < sizeof tables / sizeof *tables; k++)
    if (holds(directory, tables[k][1]))
      add_part(data, tables[k][0], sw_report_table(directory, tables[k][1], &fault), &fault, notes);
  if (!brief && holds(directory, SW_HISTOGRAM_FILE))
    add_part(data, "histograms", sw_histograms_read(directory, &fault), &fault, notes);
  if (!brief && holds(directory, SW_SERIES_FILE))
    add_part(data, "field", sw_report_field(directory, &fault), &fault, notes);
  return data;
}

static json_t *page_data(const char *directory, json_t *summary) {
  json_t *notes = json_array();
  json_t *runs = json_array();
  size_t count = json_array_size(json_object_get(summary, "runs"));
  for (int run = 0; run < (int)count && run < MOST_PLOTTED_RUNS; run++)
    json_array_append_new(
        runs, run_data(sw_path_join(directory, sw_run_folder(run).text).text, true, notes));
  json_t *data = run_data(directory, false, notes);
  json_object_update_new(data, json_pack("{ss sO so so}", "version", SIPWAVE_VERSION, "summary",
                                         summary, "runs", runs, "notes", notes));
  return data;
}

/* With no '<' in it, no text of the user's can end the element that holds the data. */
static void print_data(FILE *page, const char *json) {
  for (size_t plain = 0; *json; json += plain + (json[plain] != 0)) {
    plain = strcspn(json, "<");
    fwrite(json, 1, plain, page);
    if (json[plain])
      fputs("\\u003c", page);
  }
}

static void print_page(FILE *page, const char *json) {
  const char *rest = (const char *)sw_page_template;
  for (const char *marker = NULL; (marker = strstr(rest, "{{")); rest = strstr(marker, "}}") + 2) {
    fwrite(rest, 1, (size_t)(marker - rest), page);
    if (strncmp(marker, "{{data}}", strlen("{{data}}")) == 0)
      print_data(page, json);
    for (size_t i = 0; i < sizeof insertions / sizeof *insertions; i++)
      if (strncmp(marker, insertions[i].marker, strlen(insertions[i].marker)) == 0)
        fputs((const char *)insertions[i].text, page);
  }
  fputs(rest, page);
}

static char *make_page(const char *directory, sw_error *error) {
  json_t *summary = sw_summary_read(directory, error);
  if (!summary)
    return NULL;
  json_t *data = page_data(directory, summary);
  char *json = json_dumps(data, JSON_COMPACT | JSON_REAL_PRECISION(12));
  json_decref(data);
  json_decref(summary);
  char *text = NULL;
  size_t size = 0;
  FILE *page = json ? open_memstream(&text, &size) : NULL;
  if (page)
    print_page(page, json);
  if (!page || (ferror(page) | fclose(page)) != 0)
    sw_error_set(error, SW_SYSTEM, "out of memory when making the report");
  free(json);
  return text;
}

bool sw_report_write(sw_folder *folder, sw_error *error) {
  char *page =
      sw_comm_rank(sw_folder_comm(folder)) == 0 ? make_page(sw_folder_path(folder), error) : NULL;
  bool ok = sw_folder_write_text(folder, SW_REPORT_FILE, sw_failed(error) ? NULL : page, error);
  free(page);
  return ok;
}
