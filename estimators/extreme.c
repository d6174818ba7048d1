#include "estimators/extreme.h"

#include "kernels/mesh/geometry.h"

bool sw_extreme_offer(sw_extreme *extreme, const sw_mesh *mesh, sw_index cell, double value) {
  const sw_cell *offered = &mesh->cells[cell];
  if (!(value > extreme->value || (value == extreme->value && offered->global < extreme->global)))
    return false;
  *extreme = (sw_extreme){
      .value = value, .global = offered->global, .tag = offered->tag, .label = offered->label};
  sw_cell_centre(mesh, cell, extreme->place);
  return true;
}

void sw_extreme_agree(sw_extreme *extreme, const sw_comm *comm) {
  double largest = extreme->value;
  sw_comm_reduce(comm, SW_MAX, &largest, 1);
  double precedence = extreme->value == largest ? -(double)extreme->global : -INFINITY;
  sw_comm_take_largest(comm, &precedence, extreme, sizeof *extreme);
}
