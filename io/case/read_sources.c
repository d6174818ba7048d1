#include "io/case/cmt.h"
#include "io/case/material.h"
#include "io/case/mechanism.h"
#include "io/case/points.h"
#include "io/case/sections.h"
#include "io/case/source_table.h"
#include "io/text/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void add_source(sw_points *points, const sw_source *source, const sw_case_source *lists) {
  sw_error *error = points->reader->error;
  int64_t count = points->source_count;
  if (count == SW_MAX_SOURCES)
    sw_error_set(error, SW_BAD_INPUT, "%s: there are more sources than the limit of %d",
                 source->place, SW_MAX_SOURCES);
  if (sw_failed(error) ||
      !sw_reserve(&points->sources, &points->capacities[0], count + 1, sizeof *source, error) ||
      !sw_reserve(&points->lists, &points->capacities[1], count + 1, sizeof *lists, error))
    return;
  points->sources[count] = *source;
  memcpy(points->sources[count].at, lists->at.values, sizeof source->at);
  points->lists[points->source_count++] = *lists;
}

static bool has_mechanism(const sw_node *node) {
  return sw_node_child(node, "strike") || sw_node_child(node, "dip") ||
         sw_node_child(node, "rake") || sw_node_child(node, "moment") ||
         sw_node_child(node, "magnitude");
}

static void read_mechanism(sw_reader *reader, sw_node *node, int dimension, sw_source *source) {
  sw_read_fail(reader, sw_node_child(node, "tensor"),
               "strike, dip and rake take its place: give those or this");
  sw_node *dip = sw_read_required(reader, node, "dip");
  sw_mechanism fault = {
      sw_read_number(reader, sw_read_required(reader, node, "strike"), SW_ANY_NUMBER),
      sw_read_number(reader, dip, SW_ANY_NUMBER),
      sw_read_number(reader, sw_read_required(reader, node, "rake"), SW_ANY_NUMBER), 1};
  int size = sw_read_one_of(reader, node, SW_WORDS("moment", "magnitude"));
  if (size >= 0)
    fault.moment = size ? sw_moment_of_magnitude(sw_read_number(
                              reader, sw_node_child(node, "magnitude"), SW_ANY_NUMBER))
                        : sw_read_number(reader, sw_node_child(node, "moment"), SW_POSITIVE);
  if (sw_readable(reader, node) &&
      !sw_mechanism_tensor(&fault, dimension, source->tensor, reader->error))
    sw_read_blame(reader, node);
}

static void read_moment(sw_reader *reader, sw_node *node, sw_source *source,
                        sw_case_source *lists) {
  if (!reader->spec->model.physics->moments)
    sw_read_fail(reader, sw_node_child(node, "type"), "a moment needs `physics: elastic`");
  sw_read_fail(reader, sw_node_child(node, "direction"), "a moment takes a 'tensor' instead");
  if (has_mechanism(node)) {
    read_mechanism(reader, node, lists->at.count, source);
    return;
  }
  lists->voigt = sw_read_vector(reader, sw_read_required(reader, node, "tensor"), 6);
  int dimension = (lists->voigt.count + 1) / 3 + 1;
  for (int i = 0; i < dimension; i++)
    for (int j = 0; j < dimension; j++)
      source->tensor[i][j] = lists->voigt.values[sw_voigt_index(dimension, i, j)];
}

static void read_direction(sw_reader *reader, sw_node *node, sw_source *source,
                           sw_case_source *lists) {
  sw_read_fail(reader, sw_node_child(node, "tensor"), "only `type: moment` takes it");
  if (has_mechanism(node))
    sw_read_fail(reader, sw_node_child(node, "type"), "a fault's keys need `type: moment`");
  const sw_model *model = &reader->spec->model;
  sw_node *direction = sw_physics_components(model->physics, 3, model->components) == 1
                           ? sw_read_default(reader, node, "direction", "1")
                           : sw_read_required(reader, node, "direction");
  lists->direction = sw_read_vector(reader, direction, SW_MAX_COMPONENTS);
  memcpy(source->direction, lists->direction.values, sizeof source->direction);
}

static void read_point(sw_points *points, sw_node *node, sw_source source) {
  sw_reader *reader = points->reader;
  sw_case_source lists = {0};
  sw_read_fail(reader, sw_node_child(node, "vertical"), "only a CMTSOLUTION 'file' takes it");
  sw_node *type = sw_read_default(reader, node, "type", has_mechanism(node) ? "moment" : "point");
  if (type && !source.current && sw_name_matches(type->text, "dipole"))
    sw_read_fail(reader, type, "a dipole needs `physics: maxwell`: use two point sources");
  source.moment = sw_read_choice(reader, type, SW_WORDS("point", "moment"), 2);
  lists.at = sw_read_vector(reader, sw_read_required(reader, node, "at"), 3);
  if (source.moment)
    read_moment(reader, node, &source, &lists);
  else
    read_direction(reader, node, &source, &lists);
  source.wavelet = sw_read_wavelet(reader, sw_read_required(reader, node, "wavelet"));
  add_source(points, &source, &lists);
}

/* Each rises as SPECFEM's do. They all wait until the earliest can begin from rest. */
static void give_ramps(sw_reader *reader, sw_listed_source *listed, int count) {
  double wait = -INFINITY;
  for (int k = 0; k < count; k++)
    wait = fmax(wait, SW_RAMP_LEAD * listed[k].half_duration - listed[k].delay);
  for (int k = 0; k < count && !sw_failed(reader->error); k++) {
    if (!(listed[k].half_duration > 0))
      sw_error_set(reader->error, SW_BAD_INPUT,
                   "%s: without a half duration above 0, this source's frequencies have no end. "
                   "Give it one, or give a `wavelet` beside the case's `file`",
                   listed[k].source.place);
    listed[k].source.wavelet = sw_ramp(listed[k].half_duration, wait);
  }
}

static void read_file(sw_points *points, sw_node *node, const sw_source *common) {
  sw_reader *reader = points->reader;
  sw_read_map(reader, node, SW_WORDS("file", "amplitude", "wavelet", "vertical"));
  sw_node *file = sw_node_child(node, "file"), *vertical = sw_node_child(node, "vertical"),
          *given = sw_node_child(node, "wavelet");
  const char *path = sw_read_input_file(reader, file);
  bool buried = !sw_read_choice(reader, vertical, SW_WORDS("depth", "z"), 2);
  sw_wavelet wavelet = sw_read_wavelet(reader, given);
  if (!path || sw_failed(reader->error))
    return;
  int count = 0;
  bool events = false;
  sw_listed_source *listed =
      sw_cmt_load(path, buried, reader->spec->pool, &events, &count, reader->error);
  if (!events) {
    sw_read_fail(reader, vertical,
                 "only a CMTSOLUTION file takes it: name a table's column `depth` or `z`");
    listed = sw_failed(reader->error)
                 ? NULL
                 : sw_source_table_load(path, &reader->spec->model, given != NULL,
                                        reader->spec->pool, &count, reader->error);
  }
  if (listed && listed->source.moment && !reader->spec->model.physics->moments)
    sw_read_fail(reader, file, "its moments need `physics: elastic`");
  if (listed && !given)
    give_ramps(reader, listed, count);
  for (int k = 0; listed && k < count; k++) {
    sw_source *own = &listed[k].source;
    own->current = common->current;
    own->amplitude *= common->amplitude;
    own->wavelet = given ? wavelet : own->wavelet;
    own->wavelet.delay += listed[k].delay;
    add_source(points, own, &listed[k].lists);
  }
  free(listed);
}

void sw_read_sources(sw_points *points, sw_node *node) {
  sw_reader *reader = points->reader;
  if (!sw_read_list(reader, node, SW_MAX_SOURCES))
    return;
  for (sw_node *item = node->first; sw_readable(reader, item); item = item->next) {
    if (!sw_read_map(reader, item,
                     SW_WORDS("type", "at", "direction", "tensor", "amplitude", "wavelet", "strike",
                              "dip", "rake", "moment", "magnitude", "file", "vertical")))
      return;
    sw_source common = {.place = item->place, .current = reader->spec->model.physics->currents};
    common.amplitude =
        sw_read_number(reader, sw_read_default(reader, item, "amplitude", "1"), SW_ANY_NUMBER);
    if (sw_node_child(item, "file"))
      read_file(points, item, &common);
    else
      read_point(points, item, common);
  }
}
