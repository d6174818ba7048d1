/* Walls whose admittance depends on the frequency. Each such side of a cell is a set, and G is its
 * trace, times the root of ds. */
#include "kernels/space/absorbing.h"
#include "kernels/space/field.h"
#include "kernels/space/sample.h"
#include "solver/stepping/losses/branches.h"

static int set_count(const sw_space *space, sw_index cell) {
  return space->has_reactive_walls ? __builtin_popcount(sw_reactive_sides(space, cell)) : 0;
}

/* All sides' rules have as many points. */
static int rows(const sw_space *space, sw_index cell) {
  return sw_absorbing_rule(space, cell, 0)->count;
}

static int branches_a_set(const sw_space *space) {
  int most = 0;
  for (int32_t label = 0; label < space->mesh->label_count; label++) {
    const sw_wall *wall = space->medium.walls[label];
    most = wall && wall->admittance.count > most ? wall->admittance.count : most;
  }
  return most;
}

static bool inertial(const sw_space *space) {
  (void)space;
  return true;
}

/* On a tensor cell, a point sees the line of nodes that ends in it. */
static void put_row(const sw_space *space, sw_index cell, int side, int q, const double *basis,
                    sw_branch_tap *tap) {
  int n = space->cells[cell].degree + 1, axis = side / 2, first = 0, stride = 1;
  if (tap->pattern > 1) {
    stride = axis == 0 ? 1 : axis == 1 ? n : n * n;
    first = q % stride + q / stride * stride * n;
  }
  for (int k = 0; k < tap->width; k++) {
    tap->places[q * tap->width + k] = first + k * stride;
    tap->entries[q * tap->width + k] = basis[first + k * stride];
  }
}

static bool describe(const sw_space *space, sw_index cell, int set, sw_circuit *circuit,
                     sw_branch_tap *tap, sw_error *error) {
  unsigned sides = sw_reactive_sides(space, cell);
  for (int k = 0; k < set; k++)
    sides &= sides - 1;
  int side = __builtin_ctz(sides), size = space->cells[cell].size;
  const sw_wall *wall = sw_wall_of_side(space, cell, side);
  const sw_rule *rule = sw_absorbing_rule(space, cell, side);
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  sw_side_map map = sw_side_map_whole(sampler.map.shape, side);
  bool tensor = sw_shapes[sampler.map.shape].tensor;
  *circuit = wall->admittance;
  tap->pattern = tensor ? 2 + side / 2 : 1;
  tap->width = tensor ? space->cells[cell].degree + 1 : size;
  for (int q = 0; q < rule->count; q++) {
    double reference[3], basis[SW_MAX_BASIS_SIZE];
    sw_sample sample;
    sw_side_map_at(&map, rule->points[q], reference);
    if (!sw_sample_side(&sampler, side, reference, &sample, error))
      return false;
    sw_cell_basis_at(space, cell, reference, basis, NULL);
    double root = sqrt(rule->weights[q] * sample.area * sw_wall_scale(wall, &sample.material));
    for (int i = 0; i < size; i++)
      basis[i] *= root;
    put_row(space, cell, side, q, basis, tap);
  }
  return true;
}

static const sw_circuit_kind kind = {set_count, rows, branches_a_set, inertial, describe};

static int charge_length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  (void)options;
  return sw_branch_length(&kind, space, cell, false);
}

static int current_length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  (void)options;
  return sw_branch_length(&kind, space, cell, true);
}

static bool check(const sw_space *space, const sw_stepper_options *options, bool local,
                  sw_error *error) {
  (void)local;
  return !space->has_reactive_walls || options->scheme->depth == 0 ||
         sw_fail(error, SW_BAD_INPUT,
                 "a wall with absorption by band needs the scheme leapfrog. Leave time.scheme out; "
                 "`accuracy` and time.remove_dispersion lessen its error");
}

static void init(sw_term *term, sw_error *error) {
  sw_branches_init(term, &kind, error);
}

const sw_term_kind sw_walls_term = {
    .fields = {{"wall_charges", charge_length, false}, {"wall_currents", current_length, false}},
    .check = check,
    .init = init,
    SW_BRANCH_TERM};
