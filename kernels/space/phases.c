#include "kernels/space/phases.h"

#include "kernels/element/quadrature.h"
#include "kernels/mesh/geometry.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { POINTS_ALONG = 5, MOST_POINTS = POINTS_ALONG * POINTS_ALONG * POINTS_ALONG };

typedef struct {
  double stiffness, x[3];
} reading;

static int by_stiffness(const void *first, const void *second) {
  const reading *a = first, *b = second;
  return a->stiffness != b->stiffness
             ? (a->stiffness > b->stiffness) - (a->stiffness < b->stiffness)
             : memcmp(first, second, sizeof *a);
}

/* Collective. By the cells' centres, so that a model without fluids pays next to nothing. */
static bool has_fluid(const sw_mesh *mesh, const sw_medium *medium, sw_error *error) {
  int64_t found = false;
  int32_t known_label = SW_NONE;
  for (sw_index cell = 0; cell < mesh->owned_count && !found; cell++) {
    int32_t label = mesh->cells[cell].label;
    if (label == known_label)
      continue;
    double x[3];
    sw_material material;
    sw_cell_centre(mesh, cell, x);
    if (!medium->at(medium->context, label, x, &material, error))
      break;
    found = sw_material_is_fluid(&material, mesh->dimension);
    known_label = medium->varies(medium->context, label) ? SW_NONE : label;
  }
  sw_comm_reduce_integers(mesh->comm, SW_MAX, &found, 1);
  return sw_comm_agree(mesh->comm, error) && found;
}

/* The anchor is the point of median stiffness. Returns the share of the cell that changes phase. */
static double classify(sw_phases *phases, const sw_mesh *mesh, const sw_medium *medium,
                       const sw_rule *rule, sw_index cell, sw_error *error) {
  int32_t label = mesh->cells[cell].label;
  reading readings[2][MOST_POINTS];
  int counts[2] = {0};
  double shares[2] = {0};
  sw_cell_map map;
  sw_cell_map_init(&map, mesh, cell);
  for (int q = 0; q < (medium->varies(medium->context, label) ? rule->count : 1); q++) {
    sw_mapped_point point;
    sw_material material;
    sw_cell_map_at(&map, rule->points[q], &point);
    if (!medium->at(medium->context, label, point.x, &material, error))
      return 0;
    bool fluid = sw_material_is_fluid(&material, mesh->dimension);
    readings[fluid][counts[fluid]++] =
        (reading){fluid ? material.trace : material.direct, {point.x[0], point.x[1], point.x[2]}};
    shares[fluid] += rule->weights[q];
  }
  bool fluid = phases->fluid[cell] = shares[true] > shares[false];
  qsort(readings[fluid], (size_t)counts[fluid], sizeof(reading), by_stiffness);
  memcpy(phases->anchors[cell], readings[fluid][counts[fluid] / 2].x, sizeof *phases->anchors);
  return shares[!fluid];
}

static void fill(sw_phases *phases, const sw_mesh *mesh, const sw_medium *medium, sw_error *error) {
  const double notable = 0.02;
  sw_rule rules[SW_SHAPE_COUNT] = {0};
  for (int shape = SW_TRIANGLE; shape < SW_SHAPE_COUNT; shape++)
    sw_rule_init(&rules[shape], shape, POINTS_ALONG, error);
  int64_t fluid = 0, cut = 0;
#pragma omp parallel for schedule(dynamic, 256) reduction(+ : fluid, cut)
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    if (sw_failed(error))
      continue;
    double changed = classify(phases, mesh, medium, &rules[mesh->cells[cell].shape], cell, error);
    fluid += cell < sw_inner_count(mesh) && phases->fluid[cell];
    cut += cell < sw_inner_count(mesh) && changed > notable;
  }
  phases->fluid_count = fluid;
  phases->cut_count = cut;
  for (int shape = SW_TRIANGLE; shape < SW_SHAPE_COUNT; shape++)
    sw_rule_clear(&rules[shape]);
}

sw_phases *sw_phases_create(const sw_mesh *mesh, const sw_medium *medium, sw_error *error) {
  if (medium->physics->stiffness != SW_ELASTIC_STIFFNESS || !has_fluid(mesh, medium, error))
    return NULL;
  sw_phases *phases = sw_new(sw_phases, 1, error);
  if (phases) {
    phases->fluid = sw_new(bool, mesh->cell_count + 1, error);
    phases->anchors = sw_alloc(mesh->cell_count + 1, sizeof *phases->anchors, error);
    if (phases->fluid && phases->anchors)
      fill(phases, mesh, medium, error);
  }
  if (!sw_comm_agree(mesh->comm, error) || !phases) {
    sw_phases_free(phases);
    return NULL;
  }
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &phases->fluid_count, 1);
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &phases->cut_count, 1);
  return phases;
}

void sw_phases_free(sw_phases *phases) {
  if (!phases)
    return;
  free(phases->fluid);
  free(phases->anchors);
  free(phases);
}

bool sw_medium_in_cell(const sw_medium *medium, const sw_mesh *mesh, sw_index cell,
                       const double x[3], sw_material *material, double read[3], sw_error *error) {
  const sw_phases *phases = medium->phases;
  int32_t label = mesh->cells[cell].label;
  if (!medium->at(medium->context, label, x, material, error))
    return false;
  if (phases && phases->fluid[cell] != sw_material_is_fluid(material, mesh->dimension)) {
    double damping = material->damping;
    x = phases->anchors[cell];
    if (!medium->at(medium->context, label, x, material, error))
      return false;
    material->damping = damping;
  }
  if (read)
    memcpy(read, x, 3 * sizeof *x);
  if (phases && phases->fluid[cell]) {
    material->direct = 1 / material->rho;
    material->rho = 1 / material->trace;
    material->transposed = material->trace = 0;
  }
  return true;
}
