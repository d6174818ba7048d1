/* Describes a kernel for each kind of cell: where its coefficients and records lie. */
#include "kernels/operator/tables.h"
#include "kernels/support/memory.h"

static int triangle(int n) {
  return n * (n + 1) / 2;
}

static sw_stream add_stream(sw_kernel *kernel, int width, bool varies, int points) {
  sw_stream stream = {kernel->coefficient_count, varies ? width : 0};
  kernel->coefficient_count += varies ? width * points : width;
  return stream;
}

static int moduli_width(const sw_kernel *kernel) {
  if (kernel->law == SW_MATRIX_LAW)
    return triangle(kernel->dimension * kernel->components);
  return kernel->law == SW_SCALAR_LAW ? 1 : 3;
}

static int point_count(const sw_kind *kind, int dimension) {
  int count = 1;
  for (int axis = 0; axis < dimension; axis++)
    count *= kind->points;
  return count;
}

static sw_side_map side_map(const sw_mesh *mesh, const sw_kind *kind, int side) {
  return kind->maps[side] == SW_NONE ? sw_side_map_whole(kind->shape, side)
                                     : mesh->side_maps[kind->maps[side]];
}

static void lay_out_side(sw_kernel *kernel, const sw_kind *kind, const sw_side_map *map, int lanes,
                         sw_site *side) {
  int d = kernel->dimension;
  bool modal = kind->family == SW_SIMPLEX;
  bool scalar = kind->law == SW_SCALAR_LAW;
  side->count =
      modal ? sw_basis_size((sw_shape)map->face_shape, kind->degree) : point_count(kind, d - 1);
  side->traction_count =
      modal ? sw_basis_size((sw_shape)map->face_shape, kind->degree - 1) : side->count;
  for (int r = 0; r < d; r++)
    side->normal[r] = -sw_shapes[kind->shape].sides[map->side].normal[r] / 2;

  /* A side uses the interior's coefficients where they are the same, or where it needs none. */
  bool own_metric = kind->seam || !kind->affine || (scalar && !modal && kind->family != SW_BOX);
  side->metric = own_metric ? add_stream(kernel, scalar ? d : d * d, !kind->affine, side->count)
                            : kernel->interior.metric;
  side->moduli = kind->seam || !kind->uniform
                     ? add_stream(kernel, moduli_width(kernel), !kind->uniform, side->count)
                     : kernel->interior.moduli;
  side->penalty =
      add_stream(kernel, triangle(kernel->components), kind->penalty_varies, side->count);
  side->sign = modal ? SW_NONE : add_stream(kernel, 1, false, 1).offset;

  int record_size = kernel->components * (side->count + side->traction_count);
  side->record = kernel->slot_size;
  kernel->slot_size += modal ? (record_size + lanes - 1) / lanes * lanes : record_size;
}

sw_kernel sw_lay_out_kernel(const sw_space *space, const sw_kind *kind, int lanes) {
  int d = space->mesh->dimension;
  int size = sw_basis_size(kind->shape, kind->degree);
  const int mass_widths[] = {
      [SW_MASS_SCALAR] = 1, [SW_MASS_DIAGONAL] = size, [SW_MASS_TRIANGLE] = triangle(size)};
  sw_kernel kernel = {.family = kind->family,
                      .law = kind->law,
                      .mass_kind = kind->mass_kind,
                      .dimension = d,
                      .components = space->components,
                      .degree = kind->degree,
                      .size = size,
                      .points = kind->points,
                      .side_count = kind->seam ? 1 : sw_shapes[kind->shape].side_count,
                      .coefficient_count = mass_widths[kind->mass_kind]};
  if (!kind->seam) {
    sw_site *interior = &kernel.interior;
    interior->count = kind->family == SW_SIMPLEX ? sw_basis_size(kind->shape, kind->degree - 1)
                                                 : point_count(kind, d);
    interior->metric = add_stream(&kernel, kind->law == SW_SCALAR_LAW ? triangle(d) : d * d,
                                  !kind->affine, interior->count);
    interior->moduli = add_stream(&kernel, moduli_width(&kernel), !kind->uniform, interior->count);
  }
  for (int side = 0; side < kernel.side_count; side++) {
    sw_side_map map = side_map(space->mesh, kind, side);
    lay_out_side(&kernel, kind, &map, lanes, &kernel.sides[side]);
  }
  return kernel;
}

double sw_kernel_cost(const sw_kernel *kernel) {
  double unknowns = kernel->components * kernel->size;
  double loads = kernel->coefficient_count / 3.0;
  if (kernel->family == SW_TABLE)
    return loads +
           unknowns * (kernel->interior.count + 1.5 * kernel->slot_size / kernel->components) / 12;
  return loads + unknowns * (kernel->family == SW_BOX ? 1 : 2.5);
}

static bool attach_tables(sw_operator *op, const sw_kind *kind, sw_kernel *kernel,
                          sw_error *error) {
  if (kind->family == SW_SIMPLEX)
    return true;
  if (kind->family != SW_TABLE)
    return sw_attach_line_tables(op, kernel, error);
  for (int side = 0; side < kernel->side_count; side++) {
    sw_side_map map = side_map(op->space->mesh, kind, side);
    if (!sw_attach_site_tables(op, kind, &map, &kernel->sides[side], error))
      return false;
  }
  return kind->seam || sw_attach_site_tables(op, kind, NULL, &kernel->interior, error);
}

bool sw_make_kernels(sw_operator *op, sw_error *error) {
  const sw_kind *kinds = op->kinds.keys;
  op->kernels = sw_new(sw_kernel, op->kinds.count, error);
  if (!op->kernels)
    return false;
  for (int32_t i = 0; i < op->kinds.count; i++) {
    op->kernels[i] = sw_lay_out_kernel(op->space, &kinds[i], op->layout.lanes);
    op->backend->bind(&op->kernels[i]);
    if (!attach_tables(op, &kinds[i], &op->kernels[i], error))
      return false;
  }
  return true;
}
