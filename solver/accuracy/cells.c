#include "solver/accuracy/cells.h"

#include "kernels/operator/cost.h"
#include "kernels/physics/waves.h"
#include "kernels/space/phases.h"
#include "kernels/space/sample.h"
#include "kernels/support/memory.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* Adds a point's Q and poles to the view, and slows its speed to that of the shortest wave, or of
 * the thinnest skin, as if that were at twice the frequency. */
static bool view_response(const sw_problem *problem, sw_index cell, const double x[3],
                          const sw_material *material, double omega, double share, double *slow,
                          sw_cell_view *view, sw_error *error) {
  const sw_medium *medium = &problem->binding.medium;
  int32_t label = problem->mesh->cells[cell].label;
  bool fluid = problem->phases && problem->phases->fluid[cell];
  double losses[2] = {0, 0}, slowdown = 1;
  sw_pole poles[SW_MAX_POLES];
  int count = 0, sets = 0;
  if ((medium->losses && !medium->losses(medium->context, label, x, losses, error)) ||
      (medium->poles && !medium->poles(medium->context, label, x, poles, &count, error)))
    return false;
  for (int k = 0; k < count; k++)
    sets = poles[k].weight > 0 ? k + 1 : sets;
  for (int step = 2; omega > 0 && sets > 0 && step <= 8; step++) {
    double at = omega * step / 4;
    double complex mass = material->rho;
    for (int k = 0; k < sets; k++) {
      sw_branch blurred = poles[k].branch; /* a pulse does not resolve a sharp resonance */
      blurred.resistance += 0.1 * at * blurred.inertia;
      mass += poles[k].weight * sw_branch_admittance(&blurred, at) / (I * at);
    }
    view->metallic |= creal(mass) < 0;
    slowdown = fmax(slowdown, sqrt(cabs(mass) / material->rho) * step / 8);
  }
  bool relaxes = losses[0] > 0 && !fluid && medium->physics->stiffness == SW_ELASTIC_STIFFNESS;
  sets += losses[0] > 0 && !relaxes;
  view->work =
      fmax(view->work, sw_response_cost(relaxes, sets) * (fluid ? 0.9 / medium->components : 1));
  view->relaxes |= relaxes;
  view->second_order |= fluid || sets > 0;
  view->damping += share * omega * losses[0];
  *slow /= slowdown;
  return true;
}

/* At the centre and, where it varies, towards each vertex. Errors rise so steeply with the slowness
 * that its mean is one of fourth powers. */
static bool view_material(const sw_problem *problem, sw_index cell, const sw_cell_map *map,
                          double omega, sw_cell_view *view, sw_error *error) {
  const sw_medium *medium = &problem->binding.medium;
  int32_t label = problem->mesh->cells[cell].label;
  const sw_shape_info *shape = &sw_shapes[map->shape];
  int count = medium->varies(medium->context, label) ? 1 + shape->vertex_count : 1;
  double powers = 0, first = 0;
  *view = (sw_cell_view){.plain = true};
  for (int k = 0; k < count; k++) {
    double reference[3], slow = 0, fast = 0;
    for (int r = 0; r < 3; r++)
      reference[r] =
          shape->centre[r] + (k ? 0.7 * (shape->vertices[k - 1][r] - shape->centre[r]) : 0);
    sw_mapped_point point;
    sw_material material;
    sw_cell_map_at(map, reference, &point);
    if (!medium->at(medium->context, label, point.x, &material, error))
      return false;
    sw_material_speeds(&material, shape->dimension, medium->components, &slow, &fast);
    if (!view_response(problem, cell, point.x, &material, omega, 1.0 / count, &slow, view, error))
      return false;
    first = first > 0 ? first : slow;
    powers += slow > 0 ? pow(first / slow, 4) / count : 0;
    view->plain &= k == 0 || (slow == first && material.rho * slow == view->impedance);
    view->impedance = k == 0 ? material.rho * slow : view->impedance;
    view->fastest = fmax(view->fastest, fast);
    view->damping += material.damping / count;
  }
  view->slowest = powers > 0 ? first / pow(powers, 0.25) : 0;
  return true;
}

static void view_geometry(const sw_problem *problem, sw_index cell, const sw_cell_map *map,
                          double omega, sw_cell_view *view) {
  const sw_mesh *mesh = problem->mesh;
  const sw_shape_info *shape = &sw_shapes[map->shape];
  sw_mapped_point centre;
  sw_cell_map_at(map, shape->centre, &centre);
  view->volume = fabs(centre.determinant) * shape->measure;
  view->width = sw_cell_width(map);
  view->plain &= map->affine;
  double nu[SW_MAX_SIDES] = {0};
  for (int i = 0; i < 3; i++)
    view->centre[i] = centre.x[i];
  for (int side = 0; side < shape->side_count; side++) {
    for (int i = 0; i < 3; i++) {
      double sum = 0;
      for (int r = 0; r < 3; r++)
        sum += shape->sides[side].normal[r] * centre.inverse[r][i];
      nu[side] += sum * sum;
    }
    view->rate += view->fastest * view->fastest * nu[side];
  }
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    const sw_face *face = &mesh->faces[mesh->cell_faces[k].face];
    if (sw_face_rim_side(mesh, face) != mesh->cell_faces[k].side)
      continue;
    const sw_wall *wall =
        problem->binding.medium.walls ? problem->binding.medium.walls[face->label] : NULL;
    double area = view->volume *
                  sqrt(nu[mesh->side_maps[sw_own_side(mesh, mesh->cell_faces[k]).map].side]),
           share = 1;
    /* An acoustic material's ρ times its speed is its admittance. */
    if (wall && omega > 0)
      share = sw_random_incidence(sw_circuit_admittance(&wall->admittance, omega) /
                                  (wall->relative ? 1 : view->impedance));
    view->areas[problem->binding.conditions[face->label]] += share * area;
    view->areas[SW_NEUMANN] += (1 - share) * area;
    view->second_order |= wall && wall->admittance.count > 0;
  }
}

sw_cell_view *sw_view_cells(const sw_problem *problem, double omega, sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  const sw_medium *medium = &problem->binding.medium;
  sw_cell_view *views = sw_new(sw_cell_view, mesh->owned_count + 1, error);
#pragma omp parallel
  {
    int32_t known_label = SW_NONE;
    sw_cell_view material = {0};
#pragma omp for schedule(dynamic, 256)
    for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
      int32_t label = mesh->cells[cell].label;
      sw_cell_map map;
      sw_cell_map_init(&map, mesh, cell);
      if (sw_failed(error) ||
          (label != known_label && !view_material(problem, cell, &map, omega, &material, error)))
        continue;
      known_label = medium->varies(medium->context, label) ? SW_NONE : label;
      views[cell] = material;
      view_geometry(problem, cell, &map, omega, &views[cell]);
    }
  }
  if (sw_comm_agree(mesh->comm, error))
    return views;
  free(views);
  return NULL;
}
