#include "solver/budget.h"

#include "kernels/support/machine.h"
#include "solver/loads/loads.h"
#include "solver/plan.h"

#include <stdio.h>

/* The two time levels of a cell of the case's lowest degree. */
static double least_cell_bytes(const sw_case *spec, sw_shape shape) {
  int degree = spec->degree_count ? SW_MAX_DEGREE : 1;
  for (int i = 0; i < spec->degree_count; i++)
    degree = (int)fmin(degree, spec->degrees[i].value);
  int components = spec->components ? spec->components : sw_shapes[shape].dimension;
  size_t scalar = spec->single_precision ? sizeof(float) : sizeof(double);
  return 2.0 * (double)scalar * components * sw_basis_size(shape, degree);
}

double sw_least_bytes_of_case(const sw_case *spec, const sw_comm *comm) {
  if (spec->mesh.file)
    return 0;
  sw_shape shape = spec->mesh.box.shape;
  double cells = shape == SW_PYRAMID ? 6 : 1 / sw_shapes[shape].measure;
  for (int i = 0; i < spec->mesh.box.dimension; i++)
    cells *= (double)spec->mesh.box.cells[i];
  double geometry = (double)(sizeof(sw_cell) + sizeof(sw_space_cell)) +
                    sw_shapes[shape].side_count * (double)(sizeof(sw_face) + sizeof(sw_index)) / 2;
  return cells * (geometry + least_cell_bytes(spec, shape)) / sw_comm_size(comm);
}

double sw_least_bytes_of_mesh(const sw_case *spec, const sw_mesh *mesh) {
  double bytes = 0;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    bytes += least_cell_bytes(spec, mesh->cells[cell].shape);
  return bytes;
}

double sw_stepping_bytes(const sw_problem *problem) {
  const sw_case *spec = problem->spec;
  sw_precision precision = sw_precision_of(spec);
  return sw_operator_bytes(problem->space, problem->penalties->penalty.flux, precision) +
         sw_loads_bytes(problem) +
         sw_stepper_bytes(problem->space, precision, sw_scheme_of(spec), !spec->forcing.zero);
}

sw_short_text sw_bytes_text(double bytes) {
  static const char *const units[] = {"kB", "MB", "GB", "TB", "PB"};
  int unit = 0;
  for (bytes /= 1000; bytes >= 999.5 && unit < 4; unit++)
    bytes /= 1000;
  sw_short_text size;
  snprintf(size.text, sizeof size.text, "%.3g %s", bytes, units[unit]);
  return size;
}

bool sw_check_memory(const sw_case *spec, double bytes, const sw_comm *comm, sw_error *error) {
  double available = sw_machine_free_memory(sw_comm_local_size(comm));
  if (bytes > available)
    sw_error_set(error, SW_SYSTEM,
                 "%s: not enough memory: the run needs at least %s%s, and %s are free. Use fewer "
                 "cells, a lower degree%s or more machines",
                 spec->mesh.place, sw_bytes_text(bytes).text, comm ? " on one rank" : "",
                 sw_bytes_text(available).text,
                 spec->single_precision ? "" : ", precision: single");
  return sw_comm_agree(comm, error);
}
