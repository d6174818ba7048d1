#include "io/case/choices.h"

#include "io/case/reader.h"
#include "io/text/names.h"
#include "io/text/number.h"
#include "kernels/space/layer_profile.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const flags[2] = {"false", "true"};
static const char *const precisions[2] = {[SW_DOUBLE] = "double", [SW_SINGLE] = "single"};

/* Keys do not have their own spelling yet. */
static const sw_node *entry_of(const sw_node *map, const char *key) {
  const sw_node *entry = map && map->kind == SW_NODE_MAP ? map->first : NULL;
  while (entry && !sw_name_matches(entry->key, key))
    entry = entry->next;
  return entry;
}

unsigned sw_case_openings(const sw_node *root) {
  const sw_node *time = entry_of(root, "time"), *degree = entry_of(root, "degree");
  unsigned open = entry_of(entry_of(root, "penalty"), "search") ? 0 : SW_OPEN_SEARCH;
  if (!entry_of(root, "accuracy"))
    return open;
  open |=
      !degree || (degree->kind == SW_NODE_MAP && !entry_of(degree, "default")) ? SW_OPEN_DEGREE : 0;
  open |= entry_of(root, "precision") ? 0 : SW_OPEN_PRECISION;
  open |= entry_of(time, "scheme") ? 0 : SW_OPEN_SCHEME;
  open |= entry_of(time, "step") ? 0 : SW_OPEN_METHOD;
  open |= entry_of(time, "local") ? 0 : SW_OPEN_LOCAL;
  return open | (entry_of(time, "remove_dispersion") ? 0 : SW_OPEN_DISPERSION);
}

static void set_text(sw_node *node, const char *text) {
  if (node && text) {
    node->text = text;
    node->meaning = NULL;
  }
}

static void note_blocks(const sw_case *spec, sw_error *error) {
  sw_node *cells =
      sw_node_child(sw_node_child(sw_node_child(spec->document, "mesh"), "box"), "cells");
  for (int axis = cells->count; axis < spec->model.mesh.dimension; axis++) {
    sw_node *item = sw_node_create(spec->pool, SW_NODE_SCALAR, cells->place, error);
    if (!item)
      return;
    set_text(item,
             sw_pool_format(spec->pool, error, "%lld", (long long)spec->model.mesh.blocks[axis]));
    cells->kind = SW_NODE_LIST;
    sw_node_append(cells, item);
  }
}

static void note_entry(const sw_case *spec, sw_node *map, const char *key, const char *text,
                       sw_error *error) {
  sw_reader reader = {.spec = (sw_case *)spec, .error = error};
  set_text(text ? sw_read_default(&reader, map, key, text) : NULL, text);
}

static void note_layer(const sw_case *spec, sw_error *error) {
  const sw_layer_choice *layer = &spec->model.open_sides;
  sw_node *map = sw_read_default(&(sw_reader){.spec = (sw_case *)spec, .error = error},
                                 spec->document, "open", "");
  note_entry(spec, map, "layer", sw_case_layer_names[layer->kind - 1], error);
  note_entry(spec, map, "cells", sw_pool_format(spec->pool, error, "%d", layer->cells), error);
  note_entry(spec, map, "width",
             sw_pool_format(spec->pool, error, "%s", sw_number_text(layer->width).text), error);
}

bool sw_case_note_choices(const sw_case *spec, sw_error *error) {
  const sw_model *model = &spec->model;
  sw_node *root = spec->document, *penalty = sw_node_child(root, "penalty"),
          *time = sw_node_child(root, "time");
  set_text(sw_node_child(root, "sampling"), sw_case_sampling_names[model->projected]);
  set_text(sw_node_child(root, "fluids"), sw_case_fluid_names[model->potential]);
  set_text(sw_node_child(root, "precision"), precisions[model->precision]);
  set_text(sw_node_child(penalty, "flux"), sw_case_flux_names[model->penalty.flux]);
  set_text(sw_node_child(penalty, "search"), sw_case_search_names[model->penalty.search]);
  set_text(sw_node_child(time, "scheme"), model->time.scheme->name);
  set_text(sw_node_child(time, "local"), flags[model->time.local]);
  set_text(sw_node_child(time, "remove_dispersion"), flags[model->time.remove_dispersion]);
  if (model->chosen & SW_OPEN_METHOD)
    set_text(sw_node_child(time, "step"), model->time.method == SW_STEP_SHARP ? "sharp" : "auto");
  if (model->chosen & SW_OPEN_DEGREE || model->degree_by_default)
    set_text(sw_node_child(sw_node_child(root, "degree"), "default"),
             sw_pool_format(spec->pool, error, "%d", model->degree));
  if (model->chosen & SW_OPEN_CELLS)
    note_blocks(spec, error);
  if (model->open_sides.kind != SW_NO_LAYER && model->open_sides.cells > 0 &&
      model->open_sides.width > 0)
    note_layer(spec, error);
  return !sw_failed(error);
}

static bool begins(const char *value, const char *word) {
  return value && !strncmp(value, word, strlen(word));
}

/* A value that makes no sense is left to the comparison of the fingerprints. */
static int64_t whole_number(const char *value, int64_t most) {
  long long number = value ? strtoll(value, NULL, 10) : 1;
  return number >= 1 && number <= most ? number : 1;
}

/* A positive number, or else 0. */
static double line_number(const char *value) {
  char text[40];
  double number = 0;
  snprintf(text, sizeof text, "%.*s", (int)strcspn(value, "\n"), value);
  return sw_number_parse(text, &number) && number > 0 && isfinite(number) ? number : 0;
}

static void take_layer(sw_layer_choice *choice, const char *kind, const char *cells,
                       const char *width) {
  if (kind && choice->kind == SW_NO_LAYER)
    choice->kind = begins(kind, sw_case_layer_names[0]) ? SW_MATCHED_LAYER : SW_STRETCHED_LAYER;
  if (choice->cells == 0 && sw_layer_has_profile((int)whole_number(cells, SW_MAX_LAYER_CELLS)))
    choice->cells = (int)whole_number(cells, SW_MAX_LAYER_CELLS);
  if (width && choice->width == 0)
    choice->width = line_number(width);
}

void sw_case_take_choices(sw_case *spec,
                          const char *(*value_of)(const void *context, const char *key),
                          const void *context) {
  sw_model *model = &spec->model;
  unsigned open = model->open;
  const char *search = value_of(context, "penalty.search");
  if (open & SW_OPEN_SEARCH)
    model->penalty.search = !search                  ? SW_FULL_SEARCH
                            : begins(search, "auto") ? SW_AUTO_SEARCH
                                                     : SW_QUICK_SEARCH;
  if (open & SW_OPEN_DEGREE)
    model->degree = (int)whole_number(value_of(context, "degree.default"), SW_MAX_DEGREE);
  if (open & SW_OPEN_PRECISION)
    model->precision = begins(value_of(context, "precision"), "single") ? SW_SINGLE : SW_DOUBLE;
  for (int k = 0; open & SW_OPEN_SCHEME && k < SW_SCHEME_COUNT; k++)
    if (begins(value_of(context, "time.scheme"), sw_schemes[k]->name))
      model->time.scheme = sw_schemes[k];
  if (open & SW_OPEN_METHOD)
    model->time.method =
        begins(value_of(context, "time.step"), "sharp") ? SW_STEP_SHARP : SW_STEP_AUTO;
  if (open & SW_OPEN_LOCAL)
    model->time.local = begins(value_of(context, "time.local"), "true");
  if (open & SW_OPEN_DISPERSION)
    model->time.remove_dispersion = begins(value_of(context, "time.remove_dispersion"), "true");
  for (int axis = 0; open & SW_OPEN_CELLS && axis < model->mesh.dimension; axis++) {
    char key[32];
    snprintf(key, sizeof key, "mesh.box.cells.%d", axis);
    model->mesh.blocks[axis] = whole_number(value_of(context, key), INT32_MAX);
    model->mesh.cells *= (double)model->mesh.blocks[axis];
  }
  if (model->degree_by_default && value_of(context, "fluids") &&
      whole_number(value_of(context, "degree.default"), SW_MAX_DEGREE) == SW_DEGREE_WITH_FLUIDS)
    model->degree = SW_DEGREE_WITH_FLUIDS;
  if (model->open_sides.place)
    take_layer(&model->open_sides, value_of(context, "open.layer"), value_of(context, "open.cells"),
               value_of(context, "open.width"));
  model->chosen |= open;
  model->open = 0;
}
