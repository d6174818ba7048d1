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

static void lay_out_record(sw_kernel *kernel, const sw_kind *kind, const sw_side_map *map,
                           int lanes, sw_site *side) {
  bool modal = kind->family == SW_SIMPLEX;
  sw_shape face_shape = (sw_shape)map->face_shape;
  side->count = side->traction_count = point_count(kind, kernel->dimension - 1);
  if (modal) {
    side->count = sw_basis_size(face_shape, kind->degree);
    side->traction_count = sw_basis_size(face_shape, kind->degree - 1);
  }
  const double *normal = sw_shapes[kind->shape].sides[map->side].normal;
  for (int r = 0; r < kernel->dimension; r++) {
    side->normal[r] = -normal[r] / 2;
    for (int axis = 0; kind->family == SW_COLLAPSED && axis < r; axis++)
      side->normal[r] -= sw_simplex_directions[r][axis] * normal[axis] / 2;
  }
  int size = kernel->components * (side->count + side->traction_count);
  side->record = kernel->slot_size;
  kernel->slot_size += sw_of_simplices(kind->family)
                           ? sw_record_blocks(size, lanes) * lanes + sw_record_tail(size, lanes)
                           : size;
  if (kind->family == SW_BOX) {
    side->record = map->side % 2;
    kernel->slot_size = kernel->size + kernel->dimension;
  }
}

/* Those that `publish` reads come first. A side uses the interior's metric and moduli where they
 * are the same as its own, or where it needs none. */
static void lay_out_coefficients(sw_kernel *kernel, const sw_kind *kind) {
  int d = kernel->dimension;
  bool scalar = kind->law == SW_SCALAR_LAW;
  bool by_axis = kind->family == SW_SIMPLEX || kind->family == SW_BOX;
  int m = kernel->components;
  bool weighted_moduli = kind->weighted && m == 1 && !by_axis;
  kernel->weighted = kind->weighted && !weighted_moduli;
  sw_site *interior = &kernel->interior;
  sw_site *sides_end = kernel->sides + kernel->side_count;
  int metric_width = scalar ? triangle(d) : d * d;
  add_stream(kernel, sw_mass_count(kernel), false, 1);
  if (kind->trilinear) {
    kernel->edges = add_stream(kernel, 12 * 3, false, 1);
    interior->metric = (sw_stream){0, 3 * 3};
  }
  if (!kind->seam && kind->affine)
    interior->metric = add_stream(kernel, metric_width, false, 1);
  if (!kind->seam && kind->uniform)
    interior->moduli = add_stream(kernel, moduli_width(kernel), false, 1);
  for (sw_site *side = kernel->sides; side < sides_end; side++) {
    int width = scalar ? d : d * d;
    if (kind->trilinear)
      side->metric = (sw_stream){0, width};
    else if (kind->seam || !kind->affine || (scalar && !by_axis))
      side->metric = add_stream(kernel, width, !kind->affine, side->count);
    else
      side->metric = interior->metric;
    bool moduli_vary = !kind->uniform || (weighted_moduli && kind->penalty_varies);
    side->moduli = kind->seam || !kind->uniform || weighted_moduli
                       ? add_stream(kernel, moduli_width(kernel), moduli_vary, side->count)
                       : interior->moduli;
    if (kernel->weighted)
      side->weights =
          add_stream(kernel, kind->family == SW_BOX ? 2 : m * m, kind->penalty_varies, side->count);
  }
  kernel->published_count = kernel->coefficient_count;
  if (!kind->seam && !kind->affine && !kind->trilinear)
    interior->metric = add_stream(kernel, metric_width, true, interior->count);
  if (!kind->seam && !kind->uniform)
    interior->moduli = add_stream(kernel, moduli_width(kernel), true, interior->count);
  for (sw_site *side = kernel->sides; side < sides_end; side++) {
    side->penalty = add_stream(kernel, triangle(m), kind->penalty_varies, side->count);
    side->sign = sw_of_simplices(kind->family) ? SW_NONE : add_stream(kernel, 1, false, 1).offset;
  }
}

sw_kernel sw_lay_out_kernel(const sw_space *space, const sw_kind *kind, int lanes) {
  sw_kernel kernel = {.family = kind->family,
                      .law = kind->law,
                      .mass_kind = kind->mass_kind,
                      .dimension = space->mesh->dimension,
                      .components = kind->components,
                      .degree = kind->degree,
                      .size = sw_basis_size(kind->shape, kind->degree),
                      .points = kind->points,
                      .trilinear = kind->trilinear,
                      .aligned_solid = kind->aligned_solid,
                      .side_count = kind->seam ? 1 : sw_shapes[kind->shape].side_count};
  if (kind->family == SW_SIMPLEX)
    kernel.interior.count = sw_basis_size(kind->shape, kind->degree - 1);
  else if (sw_works_on_modes(kind))
    kernel.interior.count = kernel.size;
  else if (!kind->seam)
    kernel.interior.count = point_count(kind, kernel.dimension);
  for (int side = 0; side < kernel.side_count; side++) {
    sw_side_map map = side_map(space->mesh, kind, side);
    lay_out_record(&kernel, kind, &map, lanes, &kernel.sides[side]);
  }
  if (kind->family == SW_COLLAPSED) /* for the modes of the gradient */
    kernel.slot_size +=
        kernel.components * kernel.dimension * sw_basis_size(kind->shape, kind->degree - 1);
  lay_out_coefficients(&kernel, kind);
  return kernel;
}

static bool attach_tables(sw_operator *op, const sw_kind *kind, sw_kernel *kernel,
                          sw_error *error) {
  if (kind->family == SW_SIMPLEX)
    return true;
  if (kind->family == SW_COLLAPSED)
    return sw_attach_collapsed_tables(op, kind, &kernel->collapsed, error);
  if (kind->family != SW_TABLE)
    return sw_attach_line_tables(op, kernel, error);
  for (int side = 0; side < kernel->side_count; side++) {
    sw_side_map map = side_map(op->space->mesh, kind, side);
    if (!sw_attach_site_tables(op, kind, &map, &kernel->sides[side].tables, error))
      return false;
  }
  return kind->seam || sw_attach_site_tables(op, kind, NULL, &kernel->interior.tables, error);
}

bool sw_make_kernels(sw_operator *op, sw_error *error) {
  const sw_kind *kinds = op->kinds.keys;
  op->kernels = sw_new(sw_kernel, op->kinds.count, error);
  if (!op->kernels)
    return false;
  for (int32_t i = 0; i < op->kinds.count; i++) {
    op->kernels[i] = sw_lay_out_kernel(op->space, &kinds[i], op->layout.lanes);
    if (!attach_tables(op, &kinds[i], &op->kernels[i], error))
      return false;
    op->backend->bind(&op->kernels[i]);
  }
  return true;
}
