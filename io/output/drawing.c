#include "io/output/drawing.h"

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
  for (sw_index cell = 0; cell < space->mesh->owned_count; cell++)
    count += sw_basis_size(sw_drawn_shape(space->mesh->cells[cell].shape),
                           drawn_order(space, cell, false));
  return count;
}

int sw_drawing_width(const sw_space *space) {
  return space->components == 2 && space->medium.physics != SW_GENERAL ? 3 : space->components;
}

static bool add_factor(sw_drawn_kind *kind, sw_shape shape, int degree, sw_error *error) {
  sw_drawn_cell *part = sw_new(sw_drawn_cell, 1, error);
  if (!part)
    return false;
  sw_drawn_cell_init(part, shape, kind->cell.order);
  int functions = sw_basis_size(shape, degree);
  double *matrix = sw_new(double, (int64_t)part->point_count *functions, error);
  for (int i = 0; matrix && i < part->point_count; i++)
    sw_basis_at(shape, degree, part->reference[i], &matrix[i * functions], NULL);
  kind->factors[kind->factor_count].points = part->point_count;
  kind->factors[kind->factor_count].functions = functions;
  kind->factors[kind->factor_count++].matrix = matrix;
  free(part);
  return matrix != NULL;
}

static bool add_factors(sw_drawn_kind *kind, sw_shape shape, int degree, sw_error *error) {
  if (shape == SW_PRISM)
    return add_factor(kind, SW_TRIANGLE, degree, error) && add_factor(kind, SW_LINE, degree, error);
  if (!sw_shapes[shape].tensor)
    return add_factor(kind, shape, degree, error);
  for (int axis = 0; axis < sw_shapes[shape].dimension; axis++)
    if (!add_factor(kind, SW_LINE, degree, error))
      return false;
  return true;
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
  return add_factors(*kind, geometry->shape, degree, error) ? *kind : NULL;
}

static bool make_blocks(sw_drawing *drawing, sw_error *error) {
  sw_index owned = drawing->space->mesh->owned_count;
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
    drawing->width = sw_drawing_width(space);
    make_blocks(drawing, error);
  }
  if (!sw_comm_agree(comm, error) || !drawing) {
    sw_drawing_free(drawing);
    return NULL;
  }
  drawing->cell_offset = sw_comm_offset(comm, space->mesh->owned_count);
  drawing->point_offset = sw_comm_offset(comm, drawing->point_count);
  drawing->total_points = drawing->point_count;
  sw_comm_reduce_integers(comm, SW_SUM, &drawing->total_points, 1);
  return drawing;
}

static void free_kind(sw_drawn_kind *kind) {
  for (int i = 0; kind && i < kind->factor_count; i++)
    free(kind->factors[i].matrix);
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

int64_t sw_drawing_first_point(const sw_drawing *drawing, sw_index cell) {
  int64_t low = 0;
  for (int64_t high = drawing->block_count; high - low > 1;) {
    int64_t middle = (low + high) / 2;
    if (drawing->blocks[middle].first_cell <= cell)
      low = middle;
    else
      high = middle;
  }
  int64_t point = drawing->point_offset + drawing->blocks[low].first_point;
  for (sw_index before = drawing->blocks[low].first_cell; before < cell; before++)
    point += sw_drawing_kind(drawing, before)->cell.point_count;
  return point;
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
                         const sw_drawn_kind *kind, const sw_field_source *field, double *work,
                         double *values) {
  const sw_space *space = drawing->space;
  int components = space->components;
  int first_points[SW_BLOCK_POINTS];
  int count = 0;
  int length = 0;
  int point = 0;
  for (sw_index cell = block[0].first_cell; cell < block[1].first_cell; cell++) {
    const sw_drawn_kind *own = sw_drawing_kind(drawing, cell);
    if (own == kind) {
      field->get(field->context, cell, work + length);
      sw_cell_to_reference(space, cell, components, work + length);
      length += sw_cell_unknowns(space, cell);
      first_points[count++] = point;
    }
    point += own->cell.point_count;
  }
  const double *result = apply_factors(kind, length, work, work + SW_BLOCK_POINTS * components);
  int width = drawing->width;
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
                         double *work, double *values) {
  const sw_drawn_block *own = &drawing->blocks[block];
  if (drawing->width > drawing->space->components)
    memset(values, 0,
           (size_t)((own[1].first_point - own[0].first_point) * drawing->width) * sizeof(double));
  bool done[SW_SHAPE_COUNT][SW_MAX_DEGREE + 1][SW_MAX_GEOMETRY_ORDER + 1] = {{{false}}};
  int left = own[1].first_cell - own[0].first_cell;
  for (sw_index cell = own->first_cell; left > 0; cell++) {
    const sw_cell *geometry = &drawing->space->mesh->cells[cell];
    bool *kind_done = &done[geometry->shape][drawing->space->cells[cell].degree][geometry->order];
    if (!*kind_done)
      left -= evaluate_kind(drawing, own, sw_drawing_kind(drawing, cell), field, work, values);
    *kind_done = true;
  }
}
