#include "io/case/points.h"

#include "io/case/stations.h"
#include "io/text/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void add_receiver(sw_points *list, sw_case_receiver item) {
  sw_receiver receiver = item.receiver;
  sw_error *error = list->reader->error;
  if (sw_failed(error))
    return;
  if (list->receiver_count == SW_MAX_RECEIVERS)
    sw_error_set(error, SW_BAD_INPUT, "there are more receivers than the limit of %d",
                 SW_MAX_RECEIVERS);
  else if (!strcmp(receiver.name, "t"))
    sw_error_set(error, SW_BAD_INPUT, "'t' names the column of times: choose another name");
  else if (sw_name_check("receiver", receiver.name, error) &&
           sw_reserve(&list->receivers, &list->capacities[2], list->receiver_count + 1, sizeof item,
                      error))
    list->receivers[list->receiver_count++] = item;
  sw_error_prefix(error, "%s: ", receiver.place);
}

static void read_point(sw_points *list, sw_node *node) {
  sw_reader *reader = list->reader;
  sw_read_map(reader, node, SW_WORDS("name", "at"));
  const char *name = sw_read_text(reader, sw_read_required(reader, node, "name"));
  sw_case_vector at = sw_read_vector(reader, sw_node_child(node, "at"), 3);
  sw_receiver receiver = {.name = name, .place = node->place};
  memcpy(receiver.at, at.values, sizeof receiver.at);
  add_receiver(list, (sw_case_receiver){receiver, .dimension = at.count});
}

static void read_line(sw_points *list, sw_node *node) {
  sw_reader *reader = list->reader;
  const char *name = sw_read_text(reader, sw_read_required(reader, node, "name"));
  sw_case_vector from = sw_read_vector(reader, sw_node_child(node, "from"), 3);
  sw_case_vector to = sw_read_vector(reader, sw_read_required(reader, node, "to"), 3);
  int count =
      (int)sw_read_integer(reader, sw_read_required(reader, node, "count"), 1, SW_MAX_RECEIVERS);
  if (from.count != to.count)
    sw_read_fail(reader, node, "'from' has %d coordinates and 'to' has %d", from.count, to.count);
  int digits = snprintf(NULL, 0, "%d", count - 1), gaps = count > 1 ? count - 1 : 1;
  for (int k = 0; k < count && !sw_failed(reader->error); k++) {
    sw_receiver receiver = {.line = name, .place = node->place};
    receiver.name = sw_pool_format(reader->spec->pool, reader->error, "%s_%0*d", name, digits, k);
    for (int i = 0; i < 3; i++)
      receiver.at[i] = from.values[i] + (to.values[i] - from.values[i]) * k / gaps;
    add_receiver(list, (sw_case_receiver){receiver, .dimension = from.count});
  }
}

static void read_file(sw_points *list, sw_node *node) {
  sw_reader *reader = list->reader;
  sw_read_map(reader, node, SW_WORDS("file", "vertical"));
  sw_node *vertical = sw_node_child(node, "vertical");
  bool buried = !sw_read_choice(reader, vertical, SW_WORDS("depth", "z"), 2);
  const char *path = sw_read_input_file(reader, sw_node_child(node, "file"));
  int count = 0;
  sw_case_receiver *stations =
      path ? sw_stations_load(path, reader->spec->pool, &count, reader->error) : NULL;
  for (int k = 0; stations && k < count; k++) {
    stations[k].buried = buried;
    add_receiver(list, stations[k]);
  }
  if (stations && !stations->specfem)
    sw_read_fail(reader, vertical, "only SPECFEM's files take it");
  free(stations);
}

static void read_item(sw_points *list, sw_node *node) {
  static void (*const forms[])(sw_points *, sw_node *) = {read_point, read_line, read_file};
  sw_reader *reader = list->reader;
  sw_read_map(reader, node, SW_WORDS("name", "at", "from", "to", "count", "file", "vertical"));
  int form = sw_read_one_of(reader, node, SW_WORDS("at", "from", "file"));
  if (form != 2)
    sw_read_fail(reader, sw_node_child(node, "vertical"), "only a 'file' takes it");
  if (form < 0)
    sw_read_fail(reader, node,
                 "needs 'at' for a point, 'from', 'to' and 'count' for a line, or a 'file'");
  else
    forms[form](list, node);
}

void sw_read_receivers(sw_points *points, sw_node *node) {
  if (sw_read_list(points->reader, node, SW_MAX_RECEIVERS))
    for (sw_node *item = node->first; sw_readable(points->reader, item); item = item->next)
      read_item(points, item);
}
