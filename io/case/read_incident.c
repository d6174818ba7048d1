/* The section on an incident plane wave. */
#include "io/case/sections.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

static sw_case_vector read_unit_vector(sw_reader *reader, sw_node *node) {
  sw_case_vector vector = sw_read_vector(reader, node, 3);
  double length = cblas_dnrm2(3, vector.values, 1);
  if (length == 0)
    sw_read_fail(reader, node, "is zero: give it a direction");
  for (int i = 0; length > 0 && i < 3; i++)
    vector.values[i] /= length;
  return vector;
}

/* SV lies in the plane of the direction and the last axis. Going straight up, SV is along x and SH
 * along y. */
static void read_solid_word(sw_reader *reader, sw_node *node, int dimension,
                            sw_incident *incident) {
  enum { P, S, SV, SH };
  int wave = sw_read_choice(reader, node, SW_WORDS("p", "s", "sv", "sh"), 4);
  const double *d = incident->direction;
  double level = hypot(d[0], d[1]),
         along[2] = {level > 0 ? d[0] / level : 1, level > 0 ? d[1] / level : 0};
  const double ways[][3] = {
      {d[1], -d[0], 0}, {along[0] * d[2], along[1] * d[2], -level}, {-along[1], along[0], 0}};
  if ((wave == S && dimension == 3) || (wave == SH && dimension < 3) ||
      (wave != P && dimension == 1))
    sw_read_fail(reader, node, "in %dD it is %s, or a vector", dimension,
                 dimension == 3   ? "p, sv, sh"
                 : dimension == 2 ? "p, s"
                                  : "p");
  memcpy(incident->polarization,
         wave == P ? d
                   : ways[dimension == 2 ? 0
                          : wave == SH   ? 2
                                         : 1],
         sizeof incident->polarization);
}

static void read_polarization(sw_reader *reader, sw_node *map, int dimension,
                              sw_incident *incident) {
  const sw_physics *physics = reader->spec->model.physics;
  bool solid = physics->stiffness == SW_ELASTIC_STIFFNESS;
  sw_node *node = sw_node_child(map, "polarization");
  double *own = incident->polarization;
  if (physics->field != SW_VECTOR_FIELD) {
    sw_read_fail(reader, node, "this field has one component: leave it out");
    return;
  }
  if (solid && (!node || node->kind == SW_NODE_SCALAR)) {
    read_solid_word(reader, sw_read_default(reader, map, "polarization", "p"), dimension, incident);
    return;
  }
  if (!node && dimension == 2) {
    memcpy(own, (double[3]){-incident->direction[1], incident->direction[0]}, 3 * sizeof *own);
    return;
  }
  sw_case_vector given = read_unit_vector(reader, sw_read_required(reader, map, "polarization"));
  double along = cblas_ddot(3, given.values, 1, incident->direction, 1);
  bool lengthwise = solid && fabs(along) > 0.9999;
  if (given.count != dimension)
    sw_read_fail(reader, node, "needs %d values, as 'direction' has", dimension);
  if (fabs(along) > 0.015 && !lengthwise)
    sw_read_fail(reader, node,
                 "must be at right angles to the direction%s, but the cosine between them is %.3g",
                 solid ? ", or along it" : "", along);
  for (int i = 0; i < 3; i++)
    own[i] = lengthwise
                 ? copysign(1, along) * incident->direction[i]
                 : (given.values[i] - along * incident->direction[i]) / sqrt(1 - along * along);
}

void sw_read_incident(sw_reader *reader, sw_node *node) {
  sw_case *spec = reader->spec;
  sw_node *map = sw_read_map(
      reader, node, SW_WORDS("direction", "origin", "wavelet", "amplitude", "polarization"));
  sw_incident *incident = map ? sw_read_new(reader, sw_incident, 1) : NULL;
  if (!incident)
    return;
  bool enters = false;
  for (int k = 0; k < spec->boundary_count; k++)
    enters |= spec->boundaries[k].condition == SW_ABSORBING && !spec->boundaries[k].wall;
  if (!enters)
    sw_read_fail(reader, map,
                 "the wave comes in through open sides, and there are none. Add `boundaries: "
                 "{default: open}`");
  if (spec->model.components > 1)
    sw_read_fail(reader, map, "`physics: general` takes it only with one component");
  spec->incident_direction = read_unit_vector(reader, sw_read_required(reader, map, "direction"));
  int dimension = spec->incident_direction.count;
  memcpy(incident->direction, spec->incident_direction.values, sizeof incident->direction);
  sw_case_vector origin = sw_read_vector(reader, sw_node_child(map, "origin"), 3);
  if (origin.count != dimension)
    sw_read_fail(reader, sw_node_child(map, "origin"), "needs %d values, as 'direction' has",
                 dimension);
  memcpy(incident->origin, origin.values, sizeof incident->origin);
  incident->has_origin = origin.count > 0;
  read_polarization(reader, map, dimension, incident);
  incident->signal.place = map->place;
  incident->signal.amplitude =
      sw_read_number(reader, sw_read_default(reader, map, "amplitude", "1"), SW_ANY_NUMBER);
  incident->signal.wavelet = sw_read_wavelet(reader, sw_read_required(reader, map, "wavelet"));
  spec->model.incident = incident;
}
