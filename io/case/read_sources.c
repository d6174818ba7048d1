#include "io/case/sections.h"

#include "io/case/material.h"
#include "io/case/wavelet_table.h"
#include "io/text/formula.h"
#include "io/text/names.h"

#include <string.h>

enum { MAX_SOURCES = 100000 };

/* The many sources of a fault share one file. */
static bool share_samples(const sw_case *spec, sw_wavelet *wavelet) {
  for (int k = spec->model.source_count - 1; k >= 0; k--) {
    const sw_wavelet *earlier = &spec->model.sources[k].wavelet;
    if (earlier->file && !strcmp(earlier->file, wavelet->file) &&
        earlier->interval == wavelet->interval) {
      *wavelet = *earlier;
      return true;
    }
  }
  return false;
}

static void read_wavelet_file(sw_reader *reader, sw_node *node, sw_wavelet *wavelet) {
  sw_node *file = sw_node_child(node, "file");
  wavelet->kind = SW_WAVELET_TABLE;
  wavelet->interval = sw_read_number(reader, sw_node_child(node, "interval"), SW_POSITIVE);
  const char *path = sw_read_input_file(reader, file);
  if (!path)
    return;
  wavelet->file = file->text;
  if (!share_samples(reader->spec, wavelet) &&
      !sw_wavelet_load(path, reader->spec->pool, wavelet, reader->error))
    sw_read_blame(reader, file);
}

static void read_pulse(sw_reader *reader, sw_node *node, sw_wavelet *wavelet) {
  wavelet->kind = (sw_wavelet_kind)sw_read_choice(reader, sw_node_child(node, "type"),
                                                  SW_WORDS("ricker", "gaussian"), 2);
  wavelet->frequency =
      sw_read_number(reader, sw_read_required(reader, node, "frequency"), SW_POSITIVE);
  /* At t = 0 both are then below 1e-8 of their peak. */
  wavelet->delay = wavelet->frequency > 0 ? 1.5 / wavelet->frequency : 0;
}

static double formula_at(const void *formula, double t) {
  return sw_formula_at(formula, NULL, t);
}

sw_wavelet sw_read_wavelet(sw_reader *reader, sw_node *node) {
  sw_wavelet wavelet = {0};
  if (!sw_read_map(
          reader, node,
          SW_WORDS("type", "frequency", "delay", "formula", "file", "interpolation", "interval")))
    return wavelet;
  switch (sw_read_one_of(reader, node, SW_WORDS("type", "formula", "file"))) {
  case 0:
    read_pulse(reader, node, &wavelet);
    break;
  case 1:
    wavelet.kind = SW_WAVELET_FORMULA;
    wavelet.formula = formula_at;
    wavelet.context = sw_read_formula(reader, sw_node_child(node, "formula"), SW_USES_TIME);
    break;
  case 2:
    read_wavelet_file(reader, node, &wavelet);
    break;
  default:
    sw_read_fail(reader, node, "needs a 'type' (ricker or gaussian), a 'formula' or a 'file'");
  }
  sw_node *interpolation = sw_node_child(node, "interpolation"),
          *delay = sw_node_child(node, "delay");
  if (!sw_node_child(node, "type"))
    sw_read_fail(reader, sw_node_child(node, "frequency"), "only ricker and gaussian take it");
  if (!sw_node_child(node, "file"))
    sw_read_fail(reader, interpolation ? interpolation : sw_node_child(node, "interval"),
                 "only a wavelet from a file takes it");
  wavelet.linear = sw_read_choice(reader, interpolation, SW_WORDS("smooth", "linear"), 2);
  if (delay || wavelet.file)
    wavelet.delay = sw_read_number(reader, delay, SW_ANY_NUMBER);
  return wavelet;
}

static void read_moment(sw_reader *reader, sw_node *node, sw_source *source,
                        sw_case_source *lists) {
  if (!reader->spec->model.physics->moments)
    sw_read_fail(reader, sw_node_child(node, "type"), "a moment needs `physics: elastic`");
  sw_read_fail(reader, sw_node_child(node, "direction"), "a moment takes a 'tensor' instead");
  lists->voigt = sw_read_vector(reader, sw_read_required(reader, node, "tensor"), 6);
  int dimension = (lists->voigt.count + 1) / 3 + 1;
  for (int i = 0; i < dimension; i++)
    for (int j = 0; j < dimension; j++)
      source->tensor[i][j] = lists->voigt.values[sw_voigt_index(dimension, i, j)];
}

static void read_direction(sw_reader *reader, sw_node *node, sw_source *source,
                           sw_case_source *lists) {
  sw_read_fail(reader, sw_node_child(node, "tensor"), "only `type: moment` takes it");
  const sw_model *model = &reader->spec->model;
  sw_node *direction = sw_physics_components(model->physics, 3, model->components) == 1
                           ? sw_read_default(reader, node, "direction", "1")
                           : sw_read_required(reader, node, "direction");
  lists->direction = sw_read_vector(reader, direction, SW_MAX_COMPONENTS);
  memcpy(source->direction, lists->direction.values, sizeof source->direction);
}

static sw_source read_source(sw_reader *reader, sw_node *item, sw_case_source *lists) {
  sw_source source = {.place = item->place, .current = reader->spec->model.physics->currents};
  sw_node *node = sw_read_map(
      reader, item, SW_WORDS("type", "at", "direction", "tensor", "amplitude", "wavelet"));
  sw_node *type = sw_read_default(reader, node, "type", "point");
  if (type && !source.current && sw_name_matches(type->text, "dipole"))
    sw_read_fail(reader, type, "a dipole needs `physics: maxwell`: use two point sources");
  source.moment = sw_read_choice(reader, type, SW_WORDS("point", "moment"), 2);
  lists->at = sw_read_vector(reader, sw_read_required(reader, node, "at"), 3);
  memcpy(source.at, lists->at.values, sizeof source.at);
  if (source.moment)
    read_moment(reader, node, &source, lists);
  else
    read_direction(reader, node, &source, lists);
  source.amplitude =
      sw_read_number(reader, sw_read_default(reader, node, "amplitude", "1"), SW_ANY_NUMBER);
  source.wavelet = sw_read_wavelet(reader, sw_read_required(reader, node, "wavelet"));
  return source;
}

void sw_read_sources(sw_reader *reader, sw_node *node) {
  if (!sw_read_list(reader, node, MAX_SOURCES))
    return;
  sw_case *spec = reader->spec;
  spec->sources = sw_read_new(reader, sw_case_source, node->count);
  spec->model.sources = sw_read_new(reader, sw_source, node->count);
  for (sw_node *item = node->first; sw_readable(reader, item); item = item->next) {
    int k = spec->model.source_count;
    spec->model.sources[k] = read_source(reader, item, &spec->sources[k]);
    spec->model.source_count++;
  }
}
