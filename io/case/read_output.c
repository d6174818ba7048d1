/* The section `output`. */
#include "io/case/sections.h"

#include <stdlib.h>

enum { MOST_UNASKED_ROOM_RECEIVERS = 100 };

static unsigned read_quantities(sw_reader *reader, sw_node *node) {
  const sw_physics *physics = reader->spec->model.physics;
  const char *names[SW_QUANTITY_COUNT];
  int quantities[SW_QUANTITY_COUNT] = {0}, count = 0;
  for (int k = SW_FIELD + 1; k < SW_QUANTITY_COUNT; k++)
    if (sw_physics_has(physics, (sw_quantity)k)) {
      names[count] = sw_quantity_names[k];
      quantities[count++] = k;
    }
  unsigned found = 0;
  for (sw_node *item = sw_read_list(reader, node, SW_QUANTITY_COUNT) ? node->first : NULL;
       sw_readable(reader, item); item = item->next)
    found |= 1U << quantities[sw_read_choice(reader, item, names, count)];
  return found;
}

static void read_formats(sw_reader *reader, sw_node *map, sw_case_output *output) {
  sw_node *node = sw_read_list(reader, sw_node_child(map, "trace_formats"), 4),
          *rate = sw_node_child(map, "wav_rate");
  output->formats_place = node ? node->place : NULL;
  for (sw_node *item = node ? node->first : NULL; sw_readable(reader, item); item = item->next) {
    int format = sw_read_choice(reader, item, SW_WORDS("segy", "wav", "csv", "hdf5"), 4);
    output->segy |= format == 0;
    output->wav |= format == 1;
  }
  if (!output->wav)
    sw_read_fail(reader, rate, "needs `wav` among output.trace_formats");
  output->wav_rate = rate ? (int)sw_read_integer(reader, rate, 1, 1000000000) : 48000;
  if ((output->segy || output->wav) && reader->spec->model.receiver_count == 0)
    sw_read_fail(reader, node, "there are no traces to write: add `receivers`");
}

static void read_room(sw_reader *reader, sw_node *node, sw_case_output *output) {
  const sw_model *model = &reader->spec->model;
  bool acoustic = model->physics->partner == SW_PARTNER_VELOCITY;
  output->room =
      node ? sw_read_flag(reader, node)
           : acoustic && output->wav && model->receiver_count <= MOST_UNASKED_ROOM_RECEIVERS;
  output->room_place = node ? node->place : NULL;
  if (output->room && (!acoustic || model->receiver_count == 0))
    sw_read_fail(reader, node, "needs `physics: acoustic`, and receivers");
}

static int by_value(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double *read_sweep(sw_reader *reader, sw_node *node, int most, int *count) {
  sw_read_map(reader, node, SW_WORDS("from", "to", "count"));
  double from = sw_read_number(reader, sw_read_required(reader, node, "from"), SW_POSITIVE);
  double to = sw_read_number(reader, sw_read_required(reader, node, "to"), SW_POSITIVE);
  *count = (int)sw_read_integer(reader, sw_read_required(reader, node, "count"), 2, most);
  double *values = sw_read_new(reader, double, *count);
  for (int k = 0; values && k < *count; k++)
    values[k] = (from * (*count - 1 - k) + to * k) / (*count - 1);
  return values;
}

static sw_frequencies read_frequencies(sw_reader *reader, sw_node *node, int most) {
  int count = 0;
  double *values = NULL;
  if (sw_readable(reader, node) && node->kind == SW_NODE_MAP)
    values = read_sweep(reader, node, most, &count);
  else if (sw_read_list(reader, node, most) && (values = sw_read_new(reader, double, node->count)))
    for (sw_node *item = node->first; item; item = item->next)
      values[count++] = sw_read_number(reader, item, SW_POSITIVE);
  if (!values || !sw_readable(reader, node))
    return (sw_frequencies){0};
  qsort(values, (size_t)count, sizeof *values, by_value);
  for (int k = 1; k < count; k++)
    if (values[k] == values[k - 1])
      sw_read_fail(reader, node, "has %g twice: leave one out", values[k]);
  return (sw_frequencies){count, values, node->place};
}

static void read_watch(sw_reader *reader, sw_node *node) {
  sw_model *model = &reader->spec->model;
  sw_watch *watch = &model->watch;
  sw_node *joules = sw_node_child(node, "joules"),
          *for_power = sw_node_child(node, "power_frequencies");
  watch->place = node->place;
  watch->traced = read_quantities(reader, sw_node_child(node, "trace_fields"));
  watch->drawn = read_quantities(reader, sw_node_child(node, "snapshot_fields"));
  watch->frequencies =
      read_frequencies(reader, sw_node_child(node, "frequencies"), SW_MAX_FIELD_FREQUENCIES);
  watch->joules = sw_read_flag(reader, joules);
  if (watch->joules && !model->physics->field_unit)
    sw_read_fail(reader, joules, "`physics: %s` has no units: energy.csv holds its energy",
                 model->physics->name);
  sw_read_power(reader, sw_node_child(node, "power"));
  if (watch->surface_count == 0)
    sw_read_fail(reader, for_power, "needs output.power, to say through what");
  else
    watch->power_frequencies = for_power
                                   ? read_frequencies(reader, for_power, SW_MAX_POWER_FREQUENCIES)
                                   : watch->frequencies;
}

void sw_read_output(sw_reader *reader, sw_node *node) {
  if (!sw_read_map(reader, node,
                   SW_WORDS("directory", "snapshots", "checkpoint_minutes", "trace_interval",
                            "trace_rate", "trace_fields", "trace_formats", "wav_rate", "room",
                            "snapshot_fields", "frequencies", "joules", "power",
                            "power_frequencies")))
    return;
  sw_case_output *output = &reader->spec->output;
  output->place = node->place;
  const sw_node *files = sw_node_child(node, "directory");
  files = files ? files : sw_node_child(node, "trace_formats");
  output->files_place = files ? files->place : NULL;
  sw_node *directory = sw_read_default(reader, node, "directory", "out");
  output->directory = sw_read_path(reader, directory);
  /* The resolved case lies in that folder, and a repeat of it must not write over it. */
  if (directory)
    sw_node_remove(directory);
  output->snapshots = (int)sw_read_integer(reader, sw_read_default(reader, node, "snapshots", "20"),
                                           0, SW_MAX_SNAPSHOTS);
  output->checkpoint_minutes = sw_read_number(
      reader, sw_read_default(reader, node, "checkpoint_minutes", "10"), SW_NOT_NEGATIVE);
  output->trace_interval =
      sw_read_number(reader, sw_node_child(node, "trace_interval"), SW_NOT_NEGATIVE);
  read_formats(reader, node, output);
  read_room(reader, sw_node_child(node, "room"), output);
  read_watch(reader, node);
  reader->spec->model.receiver_rates =
      sw_read_flag(reader, sw_read_default(reader, node, "trace_rate", "false"));
}
