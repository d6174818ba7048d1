#include "solver/problem/places.h"

#include "kernels/mesh/geometry.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

void sw_count_shapes(const sw_mesh *mesh, int64_t counts[SW_SHAPE_COUNT]) {
  memset(counts, 0, SW_SHAPE_COUNT * sizeof *counts);
  for (sw_index cell = 0; cell < sw_inner_count(mesh); cell++)
    counts[mesh->cells[cell].shape]++;
  sw_comm_reduce_integers(mesh->comm, SW_SUM, counts, SW_SHAPE_COUNT);
}

bool sw_is_region(const sw_mesh *mesh, int group) {
  return mesh->groups[group].dimension == mesh->dimension;
}

sw_short_text sw_region_name(const sw_mesh *mesh, int group) {
  if (mesh->groups[group].name)
    return sw_excerpt(mesh->groups[group].name);
  sw_short_text number;
  snprintf(number.text, sizeof number.text, "%d", mesh->groups[group].number);
  return number;
}

int sw_label_region(const sw_mesh *mesh, int32_t label) {
  for (int i = 0; i < mesh->labels[label].count; i++)
    if (sw_is_region(mesh, mesh->labels[label].groups[i]))
      return mesh->labels[label].groups[i];
  return SW_NONE;
}

sw_place_text sw_describe_place(const sw_mesh *mesh, const double x[3], int64_t tag,
                                int32_t label) {
  double grain = pow(10, floor(log10(sw_distance(mesh->lower, mesh->upper))) - 4);
  double rounded[3];
  for (int i = 0; i < 3; i++)
    rounded[i] = round(x[i] / grain) * grain + 0.0;
  int region = sw_label_region(mesh, label);
  sw_place_text place;
  snprintf(place.text, sizeof place.text, "%s, cell %" PRId64 "%s%s",
           sw_point_text(rounded, mesh->dimension).text, tag,
           region == SW_NONE ? "" : " of region ",
           region == SW_NONE ? "" : sw_region_name(mesh, region).text);
  return place;
}

sw_place_text sw_name_point(const sw_model *model, int point, int count) {
  sw_short_text others = {""};
  if (count > 1)
    snprintf(others.text, sizeof others.text, " (and %d more)", count - 1);
  sw_place_text name;
  if (point < model->source_count)
    snprintf(name.text, sizeof name.text, "source %d%s", point + 1, others.text);
  else
    snprintf(name.text, sizeof name.text, "receiver '%s'%s",
             model->receivers[point - model->source_count].name, others.text);
  return name;
}
