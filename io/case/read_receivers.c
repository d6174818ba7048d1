#include "io/case/sections.h"

#include "io/case/receiver_names.h"
#include "io/case/stations.h"
#include "io/text/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  sw_reader *reader;
  sw_case_receiver *items; /* [count] */
  int64_t count, capacity;
} receiver_list;

static void add_receiver(receiver_list *list, sw_case_receiver item) {
  sw_receiver receiver = item.receiver;
  sw_error *error = list->reader->error;
  if (sw_failed(error))
    return;
  if (list->count == SW_MAX_RECEIVERS)
    sw_error_set(error, SW_BAD_INPUT, "there are more receivers than the limit of %d",
                 SW_MAX_RECEIVERS);
  else if (!strcmp(receiver.name, "t"))
    sw_error_set(error, SW_BAD_INPUT, "'t' names the column of times: choose another name");
  else if (sw_name_check("receiver", receiver.name, error) &&
           sw_reserve(&list->items, &list->capacity, list->count + 1, sizeof item, error))
    list->items[list->count++] = item;
  sw_error_prefix(error, "%s: ", receiver.place);
}

static void read_point(receiver_list *list, sw_node *node) {
  sw_reader *reader = list->reader;
  sw_read_map(reader, node, SW_WORDS("name", "at"));
  const char *name = sw_read_text(reader, sw_read_required(reader, node, "name"));
  sw_case_vector at = sw_read_vector(reader, sw_node_child(node, "at"), 3);
  sw_receiver receiver = {.name = name, .place = node->place};
  memcpy(receiver.at, at.values, sizeof receiver.at);
  add_receiver(list, (sw_case_receiver){receiver, .dimension = at.count});
}

static void read_line(receiver_list *list, sw_node *node) {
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

static void read_file(receiver_list *list, sw_node *node) {
  sw_reader *reader = list->reader;
  sw_read_map(reader, node, SW_WORDS("file"));
  const char *path = sw_read_input_file(reader, sw_node_child(node, "file"));
  int count = 0;
  sw_case_receiver *stations =
      path ? sw_stations_load(path, reader->spec->pool, &count, reader->error) : NULL;
  for (int k = 0; stations && k < count; k++)
    add_receiver(list, stations[k]);
  free(stations);
}

static void read_item(receiver_list *list, sw_node *node) {
  static void (*const forms[])(receiver_list *, sw_node *) = {read_point, read_line, read_file};
  sw_reader *reader = list->reader;
  sw_read_map(reader, node, SW_WORDS("name", "at", "from", "to", "count", "file"));
  int form = sw_read_one_of(reader, node, SW_WORDS("at", "from", "file"));
  if (form < 0)
    sw_read_fail(reader, node,
                 "needs 'at' for a point, 'from', 'to' and 'count' for a line, or a 'file'");
  else
    forms[form](list, node);
}

void sw_read_receivers(sw_reader *reader, sw_node *node) {
  if (!sw_read_list(reader, node, SW_MAX_RECEIVERS))
    return;
  receiver_list list = {.reader = reader};
  for (sw_node *item = node->first; sw_readable(reader, item); item = item->next)
    read_item(&list, item);
  reader->spec->receivers = sw_pool_keep(reader->spec->pool, list.items, free, reader->error);
  sw_model *model = &reader->spec->model;
  model->receivers = sw_read_new(reader, sw_receiver, list.count);
  for (; list.items && !sw_failed(reader->error) && model->receiver_count < list.count;
       model->receiver_count++)
    model->receivers[model->receiver_count] = list.items[model->receiver_count].receiver;
  sw_receivers_check_names(reader->spec, false, reader->error);
}
