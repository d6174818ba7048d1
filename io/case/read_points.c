/* The sources and receivers of a case, or of its shots. */
#include "io/case/points.h"
#include "io/case/sections.h"
#include "io/case/shots.h"
#include "io/text/number.h"

#include <stdlib.h>

/* Bounds the copies that `count` makes. */
enum { MOST_REPEATED_ENTRIES = 50000 };

static void move_point(sw_reader *reader, sw_node *node, const sw_case_vector *move, int times) {
  sw_case_vector at = sw_read_vector(reader, node, 3);
  if (at.count != move->count)
    sw_read_fail(reader, node, "has %d values, but the shot's 'move' has %d", at.count,
                 move->count);
  int axis = 0;
  for (sw_node *item = node ? node->first : NULL; item && !sw_failed(reader->error);
       item = item->next, axis++) {
    item->text = sw_pool_format(reader->spec->pool, reader->error, "%s",
                                sw_number_text(at.values[axis] + times * move->values[axis]).text);
    item->text = item->text ? item->text : "";
    item->meaning = NULL;
  }
}

/* A copy of a list that has been read, moved so many times. It has that list's path. */
static sw_node *moved(sw_reader *reader, const sw_node *list, const sw_case_vector *move,
                      int times) {
  sw_node *copy =
      sw_readable(reader, list) ? sw_node_copy(reader->spec->pool, list, reader->error) : NULL;
  if (!copy)
    return NULL;
  copy->parent = list->parent;
  for (sw_node *item = copy->first; item; item = item->next) {
    sw_read_fail(reader, sw_node_child(item, "file"),
                 "the points of a file cannot move: list them under the case's own `receivers`, or "
                 "give each shot its file");
    static const char *const keys[] = {"at", "from", "to"};
    for (int k = 0; k < 3; k++)
      move_point(reader, sw_node_child(item, keys[k]), move, times);
  }
  return copy;
}

static void add_shot(sw_points *points, sw_node *sources, sw_node *receivers, int64_t *capacity) {
  sw_reader *reader = points->reader;
  sw_case *spec = reader->spec;
  if (spec->shot_count == SW_MAX_SHOTS)
    sw_read_fail(reader, sources, "there are more shots than the limit of %d", SW_MAX_SHOTS);
  if (!sw_readable(reader, sources) ||
      !sw_reserve(&spec->shots, capacity, spec->shot_count + 1, sizeof *spec->shots, reader->error))
    return;
  sw_case_shot shot = {(int)points->source_count, .first_receiver = (int)points->receiver_count,
                       .sources = sources, .receivers = receivers};
  sw_read_sources(points, sources);
  sw_read_receivers(points, receivers);
  shot.source_count = (int)points->source_count - shot.first_source;
  shot.receiver_count = (int)points->receiver_count - shot.first_receiver;
  if (shot.source_count == 0)
    sw_read_fail(reader, sources, "a shot needs a source");
  spec->shots[spec->shot_count++] = shot;
}

/* An item without `sources` is short for a shot of that one source. */
static void read_shot(sw_points *points, sw_node *item, int64_t *capacity, int64_t *repeated) {
  sw_reader *reader = points->reader;
  if (!sw_read_map(reader, item, NULL))
    return;
  if (!sw_node_child(item, "sources") && (sw_node_child(item, "at") || sw_node_child(item, "file")))
    sw_node_wrap(reader->spec->pool, item, "sources", reader->error);
  sw_read_map(reader, item, SW_WORDS("sources", "receivers", "count", "move"));
  sw_node *sources = sw_read_required(reader, item, "sources"),
          *receivers = sw_node_child(item, "receivers");
  add_shot(points, sources, receivers, capacity);
  if (!sw_readable(reader, sources) ||
      (!sw_node_child(item, "count") && !sw_node_child(item, "move")))
    return;
  int count =
      (int)sw_read_integer(reader, sw_read_required(reader, item, "count"), 1, SW_MAX_SHOTS);
  sw_case_vector move = sw_read_vector(reader, sw_read_required(reader, item, "move"), 3);
  if ((*repeated += (int64_t)count * (sources->count + (receivers ? receivers->count : 0))) >
      MOST_REPEATED_ENTRIES)
    sw_read_fail(
        reader, item,
        "the shots' lists have more entries in all than the limit of %d: write receivers as lines",
        MOST_REPEATED_ENTRIES);
  for (int k = 1; k < count && !sw_failed(reader->error); k++)
    add_shot(points, moved(reader, sources, &move, k), moved(reader, receivers, &move, k),
             capacity);
}

static void read_shots(sw_points *points, sw_node *node) {
  sw_reader *reader = points->reader;
  sw_case *spec = reader->spec;
  if (!sw_read_list(reader, node, SW_MAX_SHOTS))
    return;
  int64_t capacity = 0, repeated = 0;
  spec->shots_place = node->place;
  spec->model.in_shots = true;
  for (sw_node *item = node->first; sw_readable(reader, item); item = item->next)
    read_shot(points, item, &capacity, &repeated);
  if (spec->shot_count == 0)
    sw_read_fail(reader, node, "the list is empty");
  spec->shots = sw_pool_keep(spec->pool, spec->shots, free, reader->error);
}

void sw_read_points(sw_reader *reader, sw_node *root) {
  sw_case *spec = reader->spec;
  sw_model *model = &spec->model;
  sw_points points = {.reader = reader};
  sw_read_one_of(reader, root, SW_WORDS("sources", "shots"));
  sw_read_sources(&points, sw_node_child(root, "sources"));
  sw_read_receivers(&points, sw_node_child(root, "receivers"));
  read_shots(&points, sw_node_child(root, "shots"));
  model->sources = sw_pool_keep(spec->pool, points.sources, free, reader->error);
  spec->sources = sw_pool_keep(spec->pool, points.lists, free, reader->error);
  spec->receivers = sw_pool_keep(spec->pool, points.receivers, free, reader->error);
  model->receivers = sw_read_new(reader, sw_receiver, points.receiver_count);
  if (sw_failed(reader->error))
    return;
  model->source_count = (int)points.source_count;
  for (; spec->receivers && model->receiver_count < points.receiver_count; model->receiver_count++)
    model->receivers[model->receiver_count] = spec->receivers[model->receiver_count].receiver;
  sw_case_check_names(spec, NULL, reader->error);
}
