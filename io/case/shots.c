#include "io/case/shots.h"

#include "io/case/receiver_names.h"
#include "io/text/node.h"

#include <stdlib.h>
#include <string.h>

/* What the case had before the first shot was selected. */
typedef struct sw_shot_stock {
  sw_source *sources;
  sw_receiver *receivers;
  sw_node *shared; /* the list of the receivers that all shots have; or null */
  sw_pool *pool;   /* of the selected one */
} sw_shot_stock;

/* Those that all shots share come first, and then its own. Returns their number. */
static int list_receivers(const sw_case *spec, const sw_receiver *all, int number,
                          sw_receiver *own) {
  const sw_case_shot *shot = &spec->shots[number];
  int shared = spec->shots[0].first_receiver;
  memcpy(own, all, (size_t)shared * sizeof *own);
  memcpy(own + shared, all + shot->first_receiver, (size_t)shot->receiver_count * sizeof *own);
  return shared + shot->receiver_count;
}

bool sw_case_check_names(const sw_case *spec, const sw_row_layout *row, sw_error *error) {
  const sw_model *model = &spec->model;
  if (spec->shot_count == 0)
    return sw_receivers_check_names(model->receivers, model->receiver_count, row, error);
  sw_receiver *own = sw_new(sw_receiver, model->receiver_count, error);
  for (int k = 0; own && k < spec->shot_count && !sw_failed(error); k++)
    if (k == 0 || spec->shots[k].receiver_count > 0)
      sw_receivers_check_names(own, list_receivers(spec, model->receivers, k, own), row, error);
  free(own);
  return !sw_failed(error);
}

static void release_stock(void *stock) {
  sw_pool_free(((sw_shot_stock *)stock)->pool);
  free(stock);
}

static bool take_stock(sw_case *spec, sw_error *error) {
  sw_model *model = &spec->model;
  if (!(spec->stock =
            sw_pool_keep(spec->pool, sw_new(sw_shot_stock, 1, error), release_stock, error)))
    return false;
  *spec->stock = (sw_shot_stock){model->sources, model->receivers,
                                 sw_node_child(spec->document, "receivers"), NULL};
  model->receivers = sw_pool_new(spec->pool, sw_receiver, model->receiver_count, error);
  model->in_shots = false;
  return model->receivers != NULL;
}

static void add_items(sw_pool *pool, sw_node *to, const sw_node *list, sw_error *error) {
  for (const sw_node *item = list ? list->first : NULL; item; item = item->next) {
    sw_node *copy = sw_node_copy(pool, item, error);
    if (copy)
      sw_node_append(to, copy);
  }
}

static void add_list(const sw_case *spec, const char *key, const sw_node *first,
                     const sw_node *second, sw_error *error) {
  sw_node *list = first || second
                      ? sw_node_create(spec->stock->pool, SW_NODE_LIST, spec->shots_place, error)
                      : NULL;
  if (!list)
    return;
  list->key = key;
  add_items(spec->stock->pool, list, first, error);
  add_items(spec->stock->pool, list, second, error);
  sw_node_append(spec->document, list);
}

bool sw_case_select_shot(sw_case *spec, int number, sw_error *error) {
  if (!spec->stock && !take_stock(spec, error))
    return false;
  sw_shot_stock *stock = spec->stock;
  const sw_case_shot *shot = &spec->shots[number];
  static const char *const keys[] = {"shots", "sources", "receivers"};
  for (int k = 0; k < 3; k++)
    if (sw_node_child(spec->document, keys[k]))
      sw_node_remove(sw_node_child(spec->document, keys[k]));
  sw_pool_free(stock->pool);
  if (!(stock->pool = sw_pool_create(error)))
    return false;
  add_list(spec, "sources", shot->sources, NULL, error);
  add_list(spec, "receivers", stock->shared, shot->receivers, error);
  spec->model.sources = stock->sources + shot->first_source;
  spec->model.source_count = shot->source_count;
  spec->model.receiver_count =
      list_receivers(spec, stock->receivers, number, spec->model.receivers);
  return !sw_failed(error);
}
