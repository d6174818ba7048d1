#include "estimators/local/face.h"

#include "estimators/local/hexahedron.h"

#include <math.h>
#include <string.h>

enum { SQUARE = SW_MAX_COMPONENTS * SW_MAX_COMPONENTS };

typedef struct {
  const sw_space *space;
  const sw_penalty *penalty;
  sw_index face;
  int side_count, components;
  sw_local_cell locals[2];
  const sw_basis_table *tables[2];
  bool turned;
  double turn[SQUARE];
  int stride;                       /* points that one sample stands for */
  sw_weights *weights;              /* [sample][side][m·m], of P^½v */
  double values[2], dual_values[2]; /* each side's traces of |P^½u|² and |P^½v|², roughly */
  bool mean;                        /* the flux is, at every point */
} split_face;

static sw_weights *weights_at(const split_face *split, int point, int side) {
  int m = split->components;
  return &split->weights[(2 * (point / split->stride) + side) * m * m];
}

/* Multiplies the m rows of a traction by an m × m matrix, or by its transpose. */
static void mix_rows(int m, const double *matrix, bool transposed, sw_weights *traction) {
  sw_weights before[SQUARE];
  memcpy(before, traction, (size_t)(m * m) * sizeof *before);
  for (int k = 0; k < m * m; k++)
    for (int r = 0; r < 3; r++) {
      traction[k][r] = 0;
      for (int b = 0; b < m; b++)
        traction[k][r] +=
            matrix[transposed ? b * m + k / m : k / m * m + b] * before[b * m + k % m][r];
    }
}

/* Sets the side's weights to -t·ds, and adds its part of P·ds, both in the components of side 0. P
 * is raised a little, which raises the form, so that it has an inverse even if n·C·n is singular or
 * η is zero. */
static void add_side(split_face *split, int point, int side, const sw_sample *sample,
                     const sw_flux_weights *flux, double *penalty_matrix) {
  const sw_space *space = split->space;
  int m = split->components;
  const sw_side *own = &space->mesh->faces[split->face].sides[side];
  double ds = sample->area * space->mesh->side_maps[own->map].share;
  double normal_matrix[SQUARE];
  sw_weights *traction = weights_at(split, point, side);
  sw_flux_normal_matrix(space, flux, side, sample, normal_matrix);
  sw_traction_weights(space, m, sample, (split->side_count == 1 ? -2 : -1) * ds, traction);
  if (!flux->mean)
    mix_rows(m, flux->weights[side], true, traction);
  if (side == 1 && split->turned) {
    double unturned[SQUARE];
    memcpy(unturned, normal_matrix, sizeof unturned);
    sw_flux_turn(space, split->face, 0, unturned, normal_matrix);
    mix_rows(m, split->turn, false, traction);
  }

  double strength = sw_penalty_at(split->penalty, own->cell, split->face, sample);
  double trace = 0;
  for (int a = 0; a < m; a++)
    trace += normal_matrix[a * m + a];
  double raise = 1e-12 * (strength + sample->area / sample->volume) * trace;
  double share = split->side_count == 1 ? ds : ds / 4;
  for (int a = 0; a < m; a++)
    for (int b = 0; b < m; b++)
      penalty_matrix[a * m + b] +=
          share * (strength * normal_matrix[a * m + b] + (a == b ? raise : 0));
}

static void add_traces(split_face *split, int point, int side, double mass) {
  const sw_basis_table *table = split->tables[side];
  int m = split->components;
  double(*products)[SW_TABLE_ROWS] = table->products[split->stride > 1 ? table->count : point];
  sw_weights *weights = weights_at(split, point, side);
  double value = 0;
  double dual_value = 0;
  for (int k = 0; k < m * m; k++) {
    const double *w = weights[k];
    value += w[SW_VALUE_ROW] * w[SW_VALUE_ROW] * products[SW_VALUE_ROW][SW_VALUE_ROW];
    for (int r = 0; r < SW_TABLE_ROWS; r++)
      dual_value += w[r] * (products[r][0] * w[0] + products[r][1] * w[1] +
                            (products[r][2] * w[2] + products[r][3] * w[3]));
  }
  split->values[side] += value / mass;
  split->dual_values[side] += dual_value / mass;
}

static bool sample_point(split_face *split, int point, sw_error *error) {
  const sw_space *space = split->space;
  const sw_side *sides = space->mesh->faces[split->face].sides;
  int m = split->components;
  sw_sample samples[2];
  for (int side = 0; side < split->side_count; side++)
    if (!sw_local_cell_at(&split->locals[side], &space->mesh->side_maps[sides[side].map],
                          sw_face_rule(space, split->face)->points[point], &samples[side], error))
      return false;
  sw_flux_weights flux;
  sw_flux_at(space, split->penalty->flux, split->face, samples, &flux);
  split->mean = split->mean && flux.mean;
  double penalty_matrix[SQUARE] = {0};
  for (int side = 0; side < split->side_count; side++)
    add_side(split, point, side, &samples[side], &flux, penalty_matrix);
  sw_root root;
  sw_face_root(&root, m, penalty_matrix);
  for (int side = 0; side < split->side_count; side++) {
    sw_weights *weights = weights_at(split, point, side);
    sw_divide_by_root(&root, m, weights);
    for (int row = 0; row < root.rank; row++)
      for (int a = 0; a < m; a++)
        for (int k = 0; k < m; k++)
          weights[row * m + a][SW_VALUE_ROW] +=
              root.rows[row][k] * (side == 1 ? split->turn[k * m + a] : k == a);
    add_traces(split, point, side, samples[side].material.rho * samples[side].volume);
  }
  return true;
}

static bool split_init(split_face *split, sw_workspace *work, const sw_penalty *penalty,
                       sw_index face, sw_error *error) {
  const sw_space *space = work->tables->space;
  const sw_side *sides = space->mesh->faces[face].sides;
  int m = split->components = sw_face_components(space, face);
  split->space = space;
  split->penalty = penalty;
  split->face = face;
  split->side_count = sides[1].cell == SW_NONE ? 1 : 2;
  split->turned = sw_face_turn(space, face, split->turn);
  split->mean = true;
  for (int side = 0; side < 2; side++)
    split->values[side] = split->dual_values[side] = 0;
  bool constant = true;
  for (int side = 0; side < split->side_count; side++) {
    sw_local_cell_init(&split->locals[side], space, sides[side].cell);
    split->tables[side] = sw_side_table(work->tables, face, side);
    constant = constant && sw_cell_is_plain(space, sides[side].cell);
  }
  int count = split->tables[0]->count;
  split->stride = constant ? count : 1;
  if (!sw_buffer_fit(&work->weights, 2 * count * m * m * SW_TABLE_ROWS, error))
    return false;
  split->weights = (sw_weights *)work->weights.data;
  for (int point = 0; point < count; point += split->stride)
    if (!sample_point(split, point, error))
      return false;
  return true;
}

/* The s that gives |a|² the least trace. */
static double best_scale(const split_face *split) {
  double values = split->values[0] + split->values[1];
  double dual_values = split->dual_values[0] + split->dual_values[1];
  return values > 0 && dual_values > 0 ? sqrt(sqrt(values / dual_values)) : 1;
}

/* The factor of this side's |a|² in the bound. With the weighted flux one side's a can be far the
 * larger, and then it need take little more than 1. */
static double side_factor(const split_face *split, int side) {
  if (split->mean)
    return split->side_count;
  double square = best_scale(split) * best_scale(split);
  double sizes[2];
  for (int k = 0; k < 2; k++)
    sizes[k] = square * split->dual_values[k] + split->values[k] / square;
  return sizes[0] > 0 && sizes[1] > 0 ? 1 + sqrt(sizes[1 - side] / sizes[side]) : 2;
}

/* The weights of a (sign 1) or b (sign -1) at a point. */
static void split_weights(const split_face *split, int point, int side, double sign,
                          sw_weights *weights) {
  double s = best_scale(split);
  const sw_weights scales = {s / 2, s / 2, s / 2, (s + sign / s) / 2};
  sw_weights *unscaled = weights_at(split, point, side);
  for (int k = 0; k < split->components * split->components; k++)
    for (int r = 0; r < SW_TABLE_ROWS; r++)
      weights[k][r] = scales[r] * unscaled[k][r];
}

static bool split_rows(const split_face *split, sw_workspace *work, int side, double sign,
                       sw_rows *rows, sw_error *error) {
  int m = split->components;
  if (!sw_rows_start(rows, work, side, &split->locals[side], split->tables[side], m, error))
    return false;
  for (int point = 0; point < split->tables[side]->count; point += split->stride) {
    sw_weights weights[SQUARE];
    split_weights(split, point, side, sign, weights);
    sw_rows_append(rows, work, point, point + split->stride, m, weights);
  }
  return true;
}

static bool gather_bound(const split_face *split, sw_workspace *work, int side, double scale,
                         sw_error *error) {
  const sw_mesh *mesh = split->space->mesh;
  sw_side own = mesh->faces[split->face].sides[side];
  const sw_rule *rule = sw_face_rule(split->space, split->face);
  for (int point = 0; point < rule->count; point++) {
    sw_weights weights[SQUARE];
    split_weights(split, point, side, 1, weights);
    if (!sw_gather_rows(work, own.cell, &mesh->side_maps[own.map], rule->points[point], scale,
                        split->components, weights, error))
      return false;
  }
  return true;
}

bool sw_add_face_bound(sw_workspace *work, const sw_penalty *penalty, sw_index face, int side,
                       double weight, sw_view matrix, sw_error *error) {
  split_face split;
  if (!split_init(&split, work, penalty, face, error))
    return false;
  weight *= side_factor(&split, side);
  if (work->gathered)
    return gather_bound(&split, work, side, weight, error);
  sw_rows rows;
  if (!split_rows(&split, work, side, 1, &rows, error))
    return false;
  sw_rows_add_square(&rows, work, weight, matrix);
  return true;
}

/* Adds sign·|x₀ - x₁|². */
static void add_difference(sw_blocks *blocks, int side_count, const sw_rows x[2], double sign,
                           const int32_t members[2], const double scales[2]) {
  for (int i = 0; i < side_count; i++)
    for (int j = 0; j < side_count; j++)
      if (sw_block_stored(blocks, members[i], members[j]))
        blocks->algebra->add_product(x[i].columns, x[j].columns, x[i].count,
                                     (i == j ? sign : -sign) * scales[i] * scales[j], x[i].view,
                                     x[j].view, sw_block(blocks, members[i], members[j]),
                                     members[i] == members[j]);
}

bool sw_add_face_form(sw_workspace *work, const sw_penalty *penalty, sw_index face,
                      const int32_t members[2], const double scales[2], sw_error *error) {
  split_face split;
  if (!split_init(&split, work, penalty, face, error))
    return false;
  for (int sign = 1; sign >= -1; sign -= 2) {
    sw_rows rows[2];
    for (int side = 0; side < split.side_count; side++)
      if (!split_rows(&split, work, side, sign, &rows[side], error))
        return false;
    add_difference(&work->blocks, split.side_count, rows, sign, members, scales);
  }
  return true;
}
