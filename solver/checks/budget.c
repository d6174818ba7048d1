#include "solver/checks/budget.h"

#include "kernels/support/machine.h"
#include "solver/loads/loads.h"
#include "solver/simulation/needs.h"
#include "solver/stepping/stepper.h"

#include <stdio.h>

/* The two fields of a cell of the lowest degree. */
static double least_cell_bytes(const sw_model *model, sw_shape shape) {
  int components =
      sw_physics_components(model->physics, sw_shapes[shape].dimension, model->components);
  int degree = model->mesh.lowest_degree > 0 ? model->mesh.lowest_degree : 1;
  return 2.0 * (double)sw_scalar_size(model->precision) * components * sw_basis_size(shape, degree);
}

double sw_least_bytes_of_model(const sw_model *model, const sw_comm *comm) {
  double cells = model->mesh.cells;
  if (cells == 0)
    return 0;
  sw_shape shape = model->mesh.shape;
  double geometry = (double)(sizeof(sw_cell) + sizeof(sw_space_cell)) +
                    sw_shapes[shape].side_count * (double)(sizeof(sw_face) + sizeof(sw_index)) / 2;
  return cells * (geometry + least_cell_bytes(model, shape)) / sw_comm_size(comm);
}

double sw_least_bytes_of_mesh(const sw_model *model, const sw_mesh *mesh) {
  double bytes = 0;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    bytes += least_cell_bytes(model, mesh->cells[cell].shape);
  return bytes;
}

double sw_stepping_bytes(const sw_problem *problem) {
  const sw_model *model = problem->model;
  sw_stepper_options options = sw_model_options(problem);
  options.load.count = problem->binding.forcing ? problem->mesh->owned_count : 0;
  return sw_operator_bytes(problem->space, problem->penalties->penalty.flux, model->precision) +
         sw_loads_bytes(problem) + sw_stepper_bytes(problem->space, &options, model->precision);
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

bool sw_check_memory(const sw_model *model, double bytes, const sw_comm *comm, sw_error *error) {
  double available = sw_machine_free_memory(sw_comm_local_size(comm));
  if (bytes > available)
    sw_error_set(error, SW_SYSTEM,
                 "%s: not enough memory: the run needs at least %s%s, and %s are free. Use fewer "
                 "cells, a lower degree%s or more machines",
                 model->mesh.place, sw_bytes_text(bytes).text, comm ? " on one rank" : "",
                 sw_bytes_text(available).text,
                 model->precision == SW_SINGLE ? "" : ", precision: single");
  return sw_comm_agree(comm, error);
}
