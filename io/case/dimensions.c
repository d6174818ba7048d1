#include "io/case/dimensions.h"

#include "io/case/material.h"
#include "io/case/shots.h"
#include "io/text/node.h"

typedef struct {
  int dimension, components;
  const sw_observer *observer;
  sw_error *error;
} checker;

static void check_length(const checker *c, const char *place, const char *what, int count,
                         int needed) {
  if (count != needed)
    sw_error_set(c->error, SW_BAD_INPUT, "%s: %s has %d value%s, but needs %d on this %dD mesh%s",
                 place, what, count, count == 1 ? "" : "s", needed, c->dimension,
                 count > needed ? " (decimals need a point: 1.5, not 1,5)" : "");
}

static void check_coordinates(const checker *c, const char *place, const char *what,
                              unsigned uses) {
  for (int k = c->dimension; k < 3; k++)
    if (uses >> k & 1)
      sw_warn(c->observer, "%s: %s depends on %c, which is 0 all over this %dD mesh", place, what,
              'x' + k, c->dimension);
}

static void check_field(const checker *c, const sw_case_field *field) {
  if (field->list)
    check_length(c, field->place, field->key, field->count, c->components);
  check_coordinates(c, field->place, field->key, field->uses);
}

static void check_source(const checker *c, const sw_case_source *source, bool moment) {
  int d = c->dimension;
  check_length(c, source->at.place, "a source's 'at'", source->at.count, d);
  if (moment && source->voigt.place)
    check_length(c, source->voigt.place, "a moment's 'tensor', in Voigt order,",
                 source->voigt.count, d * (d + 1) / 2);
  else if (!moment)
    check_length(c, source->direction.place, "a source's 'direction'", source->direction.count,
                 c->components);
}

static void check_receiver(const checker *c, const sw_case_receiver *receiver) {
  if (receiver->dimension == c->dimension || (receiver->flat && c->dimension == 2) ||
      (receiver->specfem && c->dimension > 1))
    return;
  if (receiver->guess)
    sw_error_set(c->error, SW_BAD_INPUT,
                 "%s: %s, which does not suit this %dD mesh. Say what the columns are in a first "
                 "row, such as `x y z` or `name x y`",
                 receiver->receiver.place, receiver->guess, c->dimension);
  check_length(c, receiver->receiver.place, "a receiver's position", receiver->dimension,
               c->dimension);
}

bool sw_case_check_dimensions(const sw_case *spec, int dimension, int components,
                              const sw_observer *observer, sw_error *error) {
  checker c = {dimension, components, observer, error};
  if (dimension == 1 && spec->model.physics->against_lines)
    return sw_fail(error, SW_BAD_INPUT, "%s: %s", spec->mesh.place,
                   spec->model.physics->against_lines);
  const sw_node *polarization = sw_node_child(spec->document, "polarization");
  if (dimension == 3 && polarization)
    return sw_fail(error, SW_BAD_INPUT, "%s: polarization: a 3D mesh has both. Leave it out",
                   polarization->place);
  if (spec->attenuation.place && spec->attenuation.mechanisms == 0)
    sw_warn(observer, "%s: attenuation: no material has a Q, so nothing is attenuated",
            spec->attenuation.place);
  const sw_case_field *fields[] = {&spec->initial_value, &spec->initial_rate, &spec->forcing,
                                   &spec->exact};
  for (int k = 0; k < 4; k++)
    check_field(&c, fields[k]);
  for (int k = 0; k < spec->mesh.refine_count; k++)
    check_field(&c, &spec->mesh.refine[k]);
  for (int k = 0; k < spec->boundary_count; k++)
    check_field(&c, &spec->boundaries[k].value);
  for (int k = 0; k < spec->material_count; k++)
    check_coordinates(&c, spec->materials[k].group.place,
                      sw_node_path(spec->materials[k].group.node).text, spec->materials[k].uses);
  if (spec->model.incident)
    check_length(&c, spec->incident_direction.place, "the incident wave's 'direction'",
                 spec->incident_direction.count, dimension);
  for (int k = 0; k < spec->model.source_count; k++)
    check_source(&c, &spec->sources[k], spec->model.sources[k].moment);
  for (int k = 0; k < spec->model.receiver_count && !sw_failed(error); k++)
    check_receiver(&c, &spec->receivers[k]);
  sw_row_layout row = sw_model_row(&spec->model, dimension);
  if (row.count > 1)
    sw_case_check_names(spec, &row, error);
  return !sw_failed(error);
}
