/* A fingerprint is a line "key.path = value" for each value that counts, in the keys' order. */
#include "io/case/fingerprint.h"

#include "io/case/checksum.h"
#include "io/case/choices.h"
#include "io/text/names.h"
#include "io/text/node.h"
#include "io/text/yaml_tree.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SCRIPT_OPTIONS "mesh.file with any .opt files = "

/* The meanings of formulas already hold the constants' values. */
static const char *const ignored[] = {"constants",
                                      "format",
                                      "time.end",
                                      "time.steps",
                                      "output.checkpoint_minutes",
                                      "output.snapshots",
                                      "output.trace_interval",
                                      "output.trace_formats",
                                      "output.wav_rate",
                                      "output.room",
                                      NULL};

/* Keys that came after the first release have no line while they keep that release's behaviour, so
 * that its checkpoints still match. */
static bool as_first_released(const char *path, const sw_node *node) {
  return (!strcmp(path, "penalty.flux") && !strcmp(node->text, sw_case_flux_names[SW_MEAN_FLUX])) ||
         (!strcmp(path, "penalty.search") &&
          !strcmp(node->text, sw_case_search_names[SW_FULL_SEARCH])) ||
         (!strcmp(path, "time.remove_dispersion") && !strcmp(node->text, "false")) ||
         (!strcmp(path, "fluids") && !strcmp(node->text, sw_case_fluid_names[false])) ||
         (!strcmp(path, "sampling") && !strcmp(node->text, sw_case_sampling_names[false]));
}

static void write_value(FILE *out, const sw_node *node, const char *path, sw_error *error) {
  uint64_t sum = 0;
  if (!node->file)
    fprintf(out, "%s = %s\n", path, sw_node_meaning(node));
  else if (sw_file_checksum(node->text, false, &sum, error))
    fprintf(out, "%s = a file with checksum %016" PRIx64 "\n", path, sum);
}

static int compare_keys(const void *first, const void *second) {
  return strcmp((*(const sw_node *const *)first)->key, (*(const sw_node *const *)second)->key);
}

static void write_node(FILE *out, const sw_node *node, sw_error *error) {
  sw_key_path path = sw_node_path(node);
  if (sw_failed(error) || sw_name_among(path.text, ignored) || as_first_released(path.text, node))
    return;
  if (node->kind == SW_NODE_SCALAR) {
    write_value(out, node, path.text, error);
    return;
  }
  const sw_node **children = sw_new(const sw_node *, node->count, error);
  if (!children)
    return;
  size_t count = 0;
  for (const sw_node *child = node->first; child; child = child->next)
    children[count++] = child;
  if (node->kind == SW_NODE_MAP)
    qsort(children, count, sizeof(const sw_node *), compare_keys);
  for (size_t k = 0; k < count; k++)
    write_node(out, children[k], error);
  free(children);
}

static void write_script_options(FILE *out, const sw_case *spec, sw_error *error) {
  const char *ending = spec->mesh.file ? strrchr(spec->mesh.file, '.') : NULL;
  uint64_t sum = 0;
  if (ending && !strcasecmp(ending, ".geo") && !spec->script_options_unknown &&
      sw_file_checksum(spec->mesh.file, true, &sum, error))
    fprintf(out, SCRIPT_OPTIONS "checksum %016" PRIx64 "\n", sum);
}

char *sw_case_resolved_text(const sw_case *spec, sw_error *error) {
  return sw_case_note_choices(spec, error) ? sw_yaml_text(spec->document, error) : NULL;
}

char *sw_case_fingerprint(const sw_case *spec, sw_error *error) {
  sw_case_note_choices(spec, error);
  char *text = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&text, &size);
  if (out) {
    write_node(out, spec->document, error);
    write_script_options(out, spec, error);
  }
  if (!out || fclose(out) != 0)
    sw_error_set(error, SW_SYSTEM, "out of memory while describing the case");
  if (!sw_failed(error))
    return text;
  free(text);
  return NULL;
}

static int line_length(const char *line) {
  return (int)strcspn(line, "\n");
}

/* The line of `text` that has the same key as `line`, or null. */
static const char *line_with_key(const char *text, const char *line) {
  const char *equals = strstr(line, " = ");
  for (; equals && *text; text += line_length(text) + (text[line_length(text)] != '\0'))
    if (!strncmp(text, line, (size_t)(equals - line) + 3))
      return text;
  return NULL;
}

static const char *value_in(const void *fingerprint, const char *key) {
  char start[64];
  int length = snprintf(start, sizeof start, "%s = ", key);
  const char *line = line_with_key(fingerprint, start);
  return line ? line + length : NULL;
}

void sw_case_follow(sw_case *spec, const char *fingerprint) {
  sw_case_take_choices(spec, value_in, fingerprint);
  sw_model *model = &spec->model;
  if (!model->penalty.flux_given)
    model->penalty.flux =
        line_with_key(fingerprint, "penalty.flux = ") ? SW_WEIGHTED_FLUX : SW_MEAN_FLUX;
  if (!model->fluids_place)
    model->potential = line_with_key(fingerprint, "fluids = ");
  if (!model->sampling_given)
    model->projected = line_with_key(fingerprint, "sampling = ");
  spec->script_options_unknown = !line_with_key(fingerprint, SCRIPT_OPTIONS);
}

bool sw_case_check_same(const char *earlier, const char *now, sw_error *error) {
  size_t start = 0, k = 0;
  for (; earlier[k] && earlier[k] == now[k]; k++)
    if (earlier[k] == '\n')
      start = k + 1;
  if (earlier[k] == now[k])
    return true;
  const char *was = earlier + start, *is = now + start;
  if (*is && !line_with_key(was, is))
    was = "nothing";
  else if (line_with_key(is, was) != is)
    is = "nothing";
  return sw_fail(
      error, SW_BAD_INPUT,
      "the case differs from the one that was run: where that had `%.*s`, this has `%.*s`. "
      "Only time.end, time.steps and output settings for when and how to write may change",
      line_length(was), was, line_length(is), is);
}
