#include "io/output/drawing.h"

#include "kernels/space/mass.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

static int drawn_order(const sw_space *space, sw_index cell, bool geometry_only) {
  int degree = geometry_only ? 1 : space->cells[cell].degree;
  int order = space->mesh->cells[cell].order;
  return degree > order ? degree : order;
}

int64_t sw_drawing_point_count(const sw_space *space) {
  int64_t count = 0;
  for (sw_index cell = 0; cell < sw_inner_count(space->mesh); cell++)
    count += sw_basis_size(sw_drawn_shape(space->mesh->cells[cell].shape),
                           drawn_order(space, cell, false));
  return count;
}

int sw_drawing_width(const sw_space *space, int components) {
  return components == 2 && space->medium.physics->field != SW_FREE_COMPONENTS ? 3 : components;
}

/* The basis of `shape` at the drawn cell's first points: an edge, a face or all of it. */
static bool add_factor(sw_drawn_kind *kind, sw_shape shape, int degree, int points,
                       sw_error *error) {
  int functions = sw_basis_size(shape, degree);
  double *matrix = sw_new(double, (int64_t)points *functions, error);
  for (int i = 0; matrix && i < points; i++)
    sw_basis_at(shape, degree, kind->cell.reference[i], &matrix[i * functions], NULL);
  kind->factors[kind->factor_count++] = (sw_drawn_factor){points, functions, matrix};
  return matrix != NULL;
}

static bool add_factors(sw_drawn_kind *kind, sw_shape shape, int degree, sw_error *error) {
  int edge = kind->cell.order + 1;
  if (shape == SW_PRISM)
    return add_factor(kind, SW_TRIANGLE, degree, edge * edge, error) &&
           add_factor(kind, SW_LINE, degree, edge, error);
  if (!sw_shapes[shape].tensor)
    return add_factor(kind, shape, degree, kind->cell.point_count, error);
  for (int axis = 0; axis < sw_shapes[shape].dimension; axis++)
    if (!add_factor(kind, SW_LINE, degree, edge, error))
      return false;
  return true;
}

/* A cell's map is linear in its nodes: each node's weights are the map of a cell that has all its
 * other nodes at the origin. */
static bool add_node_weights(sw_drawn_kind *kind, sw_shape shape, int order, sw_error *error) {
  kind->node_count = sw_basis_size(shape, order);
  kind->node_weights = sw_new(double, (int64_t)kind->cell.point_count * kind->node_count, error);
  double positions[2][3] = {{0}, {1}};
  sw_index nodes[SW_MAX_CELL_NODES] = {0};
  sw_cell cell = {.shape = (uint8_t)shape, .order = (uint8_t)order};
  sw_mesh mesh = {.dimension = sw_shapes[shape].dimension,
                  .nodes = positions,
                  .cells = &cell,
                  .cell_nodes = nodes};
  for (int n = 1; kind->node_weights && n < kind->node_count; n++) {
    sw_cell_map map;
    nodes[n] = 1;
    sw_cell_map_init(&map, &mesh, 0);
    nodes[n] = 0;
    for (int i = 0; i < kind->cell.point_count; i++) {
      sw_mapped_point point;
      sw_cell_map_at(&map, kind->cell.reference[i], &point);
      kind->node_weights[i * kind->node_count + n] = point.x[0];
    }
  }
  return kind->node_weights != NULL;
}

static const sw_drawn_kind *make_kind(sw_drawing *drawing, sw_index cell, sw_error *error) {
  const sw_cell *geometry = &drawing->space->mesh->cells[cell];
  int degree = drawing->space->cells[cell].degree;
  sw_drawn_kind **kind = &drawing->kinds[geometry->shape][degree][geometry->order];
  if (*kind)
    return *kind;
  *kind = sw_new(sw_drawn_kind, 1, error);
  if (!*kind)
    return NULL;
  sw_drawn_cell_init(&(*kind)->cell, geometry->shape,
                     drawn_order(drawing->space, cell, drawing->geometry_only));
  bool ok = add_factors(*kind, geometry->shape, degree, error) &&
            add_node_weights(*kind, geometry->shape, geometry->order, error);
  return ok ? *kind : NULL;
}

static bool make_blocks(sw_drawing *drawing, sw_error *error) {
  sw_index owned = sw_inner_count(drawing->space->mesh);
  int64_t capacity = 0;
  int64_t room = 0;
  for (sw_index cell = 0;; cell++) {
    const sw_drawn_kind *kind = cell < owned ? make_kind(drawing, cell, error) : NULL;
    if (!kind || kind->cell.point_count > room) {
      if (!sw_reserve(&drawing->blocks, &capacity, drawing->block_count + 1, sizeof(sw_drawn_block),
                      error))
        return false;
      drawing->blocks[drawing->block_count] = (sw_drawn_block){cell, drawing->point_count};
      if (!kind)
        return cell == owned;
      drawing->block_count++;
      room = SW_BLOCK_POINTS;
    }
    room -= kind->cell.point_count;
    drawing->point_count += kind->cell.point_count;
  }
}

sw_drawing *sw_drawing_create(const sw_space *space, bool geometry_only, sw_error *error) {
  const sw_comm *comm = space->mesh->comm;
  sw_drawing *drawing = sw_new(sw_drawing, 1, error);
  if (drawing) {
    drawing->space = space;
    drawing->geometry_only = geometry_only;
    make_blocks(drawing, error);
  }
  if (!sw_comm_agree(comm, error) || !drawing) {
    sw_drawing_free(drawing);
    return NULL;
  }
  drawing->cell_offset = sw_comm_offset(comm, sw_inner_count(space->mesh));
  drawing->point_offset = sw_comm_offset(comm, drawing->point_count);
  drawing->total_points = drawing->point_count;
  sw_comm_reduce_integers(comm, SW_SUM, &drawing->total_points, 1);
  return drawing;
}

static void free_kind(sw_drawn_kind *kind) {
  if (!kind)
    return;
  for (int i = 0; i < kind->factor_count; i++)
    free(kind->factors[i].matrix);
  free(kind->node_weights);
  free(kind);
}

void sw_drawing_free(sw_drawing *drawing) {
  if (!drawing)
    return;
  for (int shape = 0; shape < SW_SHAPE_COUNT; shape++)
    for (int degree = 0; degree <= SW_MAX_DEGREE; degree++)
      for (int order = 0; order <= SW_MAX_GEOMETRY_ORDER; order++)
        free_kind(drawing->kinds[shape][degree][order]);
  free(drawing->blocks);
  free(drawing);
}

const sw_drawn_kind *sw_drawing_kind(const sw_drawing *drawing, sw_index cell) {
  const sw_cell *geometry = &drawing->space->mesh->cells[cell];
  return drawing->kinds[geometry->shape][drawing->space->cells[cell].degree][geometry->order];
}

static void place_cell(const sw_mesh *mesh, sw_index cell, const sw_drawn_kind *kind,
                       double (*x)[3]) {
  const sw_index *nodes = &mesh->cell_nodes[mesh->cells[cell].first_node];
  const double *origin = mesh->nodes[nodes[0]];
  double offsets[SW_MAX_CELL_NODES][3]; /* so that map coordinates are rounded only once */
  for (int n = 0; n < kind->node_count; n++)
    for (int i = 0; i < 3; i++)
      offsets[n][i] = mesh->nodes[nodes[n]][i] - origin[i];
  for (int point = 0; point < kind->cell.point_count; point++) {
    const double *weights = &kind->node_weights[point * kind->node_count];
    double sum[3] = {0};
    for (int n = 1; n < kind->node_count; n++) {
      sum[0] += weights[n] * offsets[n][0];
      sum[1] += weights[n] * offsets[n][1];
      sum[2] += weights[n] * offsets[n][2];
    }
    for (int i = 0; i < 3; i++)
      x[point][i] = origin[i] + sum[i];
  }
}

void sw_drawing_place(const sw_drawing *drawing, int64_t block, double (*x)[3]) {
  for (sw_index cell = drawing->blocks[block].first_cell;
       cell < drawing->blocks[block + 1].first_cell; cell++) {
    const sw_drawn_kind *kind = sw_drawing_kind(drawing, cell);
    place_cell(drawing->space->mesh, cell, kind, x);
    x += kind->cell.point_count;
  }
}

/* Each factor takes the fastest index from functions to points and makes it the slowest, so
 * [field][function] becomes [point][field]. Returns whichever buffer holds that. */
static const double *apply_factors(const sw_drawn_kind *kind, int length, double *input,
                                   double *output) {
  for (int i = 0; i < kind->factor_count; i++) {
    int functions = kind->factors[i].functions;
    int others = length / functions;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, kind->factors[i].points, others, functions,
                1, kind->factors[i].matrix, functions, input, functions, 0, output, others);
    length = kind->factors[i].points * others;
    double *filled = output;
    output = input;
    input = filled;
  }
  return input;
}

/* Evaluates the block's cells of one kind together, and returns how many they are. */
static int evaluate_kind(const sw_drawing *drawing, const sw_drawn_block *block,
                         const sw_drawn_kind *kind, const sw_field_source *field, int width,
                         double *work, double *values) {
  const sw_space *space = drawing->space;
  int components = field->components;
  int first_points[SW_BLOCK_POINTS];
  int count = 0;
  int length = 0;
  int point = 0;
  for (sw_index cell = block[0].first_cell; cell < block[1].first_cell; cell++) {
    const sw_drawn_kind *own = sw_drawing_kind(drawing, cell);
    if (own == kind) {
      field->get(field->context, cell, work + length);
      sw_cell_to_reference(space, cell, components, work + length);
      length += components * space->cells[cell].size;
      first_points[count++] = point;
    }
    point += own->cell.point_count;
  }
  const double *result = apply_factors(kind, length, work, work + SW_DRAWING_WORK / 2);
  int stride = count * components;
  for (int c = 0; c < count; c++)
    for (int a = 0; a < components; a++) {
      const double *from = result + c * components + a;
      double *to = values + first_points[c] * width + a;
      for (int i = 0; i < kind->cell.point_count; i++)
        to[i * width] = from[i * stride];
    }
  return count;
}

void sw_drawing_evaluate(const sw_drawing *drawing, int64_t block, const sw_field_source *field,
                         int width, double *work, double *values) {
  const sw_drawn_block *own = &drawing->blocks[block];
  if (width > field->components)
    memset(values, 0, (size_t)((own[1].first_point - own[0].first_point) * width) * sizeof(double));
  bool done[SW_SHAPE_COUNT][SW_MAX_DEGREE + 1][SW_MAX_GEOMETRY_ORDER + 1] = {{{false}}};
  int left = own[1].first_cell - own[0].first_cell;
  for (sw_index cell = own->first_cell; left > 0; cell++) {
    const sw_cell *geometry = &drawing->space->mesh->cells[cell];
    bool *kind_done = &done[geometry->shape][drawing->space->cells[cell].degree][geometry->order];
    if (!*kind_done)
      left -=
          evaluate_kind(drawing, own, sw_drawing_kind(drawing, cell), field, width, work, values);
    *kind_done = true;
  }
}
