#include "estimators/local/hexahedron.h"

#include <math.h>
#include <string.h>

enum { N = SW_MAX_DEGREE + 1, WIDE = 2 * SW_PAD, PLANE = 88, INTERIOR = 6, LEAST_DEGREE = 3 };
_Static_assert(N <= WIDE && N * N <= PLANE && PLANE % SW_PAD == 0, "padded lines and planes");

static bool ends_lines(const sw_space *space, sw_index face, int side) {
  const sw_mesh *mesh = space->mesh;
  sw_side own = mesh->faces[face].sides[side];
  const sw_side_map *map = &mesh->side_maps[own.map];
  return sw_shapes[mesh->cells[own.cell].shape].tensor && map->share == 1 &&
         sw_face_rule(space, face) ==
             &space->rules[map->face_shape][space->cells[own.cell].degree + 1];
}

bool sw_cell_has_lines(const sw_space *space, sw_index cell) {
  const sw_mesh *mesh = space->mesh;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++)
    if (!ends_lines(space, mesh->cell_faces[k].face, mesh->cell_faces[k].side))
      return false;
  return true;
}

bool sw_cell_gathers(const sw_space *space, sw_index cell) {
  const sw_space_cell *own = &space->cells[cell];
  return space->mesh->cells[cell].shape == SW_HEX && own->degree >= LEAST_DEGREE &&
         own->points == own->degree + 1;
}

/* What is gathered at a point is a matrix with an index for each component and table row. The
 * sides' points come first, each in the order of the cell's nodes. */
typedef struct {
  int n, m, width;
  double *forms;
} gathered;

static gathered gathered_in(const sw_workspace *work, sw_index cell) {
  const sw_space_cell *own = &work->tables->space->cells[cell];
  return (gathered){own->points, own->components, SW_TABLE_ROWS * own->components,
                    work->forms.data};
}

static double *form_at(const gathered *g, int site, int point) {
  return &g->forms[(site * g->n * g->n + point) * g->width * g->width];
}

bool sw_gather_rows(sw_workspace *work, sw_index cell, const sw_side_map *map,
                    const double point[3], double scale, int count, sw_weights *weights,
                    sw_error *error) {
  gathered g = gathered_in(work, cell);
  int site = map ? map->side : INTERIOR, square = g.width * g.width, number = 0;
  if (!sw_buffer_fit(&work->forms, (INTERIOR + g.n) * g.n * g.n * square, error))
    return false;
  g.forms = work->forms.data;
  if (!(work->gathered >> site & 1))
    memset(form_at(&g, site, 0), 0,
           (size_t)((map ? 1 : g.n) * g.n * g.n * square) * sizeof(double));
  work->gathered |= 1U << site;

  double reference[3] = {point[0], point[1], point[2]};
  if (map)
    sw_side_map_at(map, point, reference);
  const sw_rule *line = &work->tables->space->rules[SW_LINE][g.n];
  for (int axis = 2; axis >= 0; axis--) {
    int node = 0;
    while (node < g.n - 1 && reference[axis] > line->points[node][0] + 1e-6)
      node++;
    number = axis == site / 2 ? number : number * g.n + node;
  }
  double *form = form_at(&g, site, number);
  for (const double *row = weights[0]; count-- > 0; row += g.width)
    for (int i = 0; i < g.width; i++) {
      double factor = scale * row[i];
      for (int j = i / SW_TABLE_ROWS * SW_TABLE_ROWS; factor != 0 && j < g.width; j++)
        form[i * g.width + j] += factor * row[j];
    }
  return true;
}

/* One line of nodes along `axis`, as rows of the matrix, against one component. */
typedef struct {
  gathered g;
  const sw_algebra *algebra;
  double derivative[N][N]; /* at a node, of each node's function */
  double ends[2][2][WIDE]; /* each function's value and slope there */
  int axis, others[2], steps[3];
  int place[2]; /* along the others */
  int first;    /* its first node */
  int block;    /* where the pair of components starts in a point's form */
} line_rows;

static void tabulate_line(line_rows *l, const sw_rule *rule) {
  double slopes[N][3];
  for (int q = 0; q < l->g.n + 2; q++) {
    int end = q - l->g.n;
    sw_basis_at(SW_LINE, l->g.n - 1, end < 0 ? rule->points[q] : (const double[3]){end},
                end < 0 ? NULL : l->ends[end][0], slopes);
    for (int i = 0; i < l->g.n; i++)
      *(end < 0 ? &l->derivative[q][i] : &l->ends[end][1][i]) =
          (end < 0 ? sqrt(rule->weights[q]) : 1) * slopes[i][0];
  }
}

static void add_stiffness(const line_rows *l, sw_view rows) {
  int n = l->g.n, step = l->steps[l->axis];
  for (int q = 0; q < n; q++) {
    int node = l->first + q * step;
    const double *form = form_at(&l->g, INTERIOR, node) + l->block + l->axis * l->g.width;
    int places[3];
    places[l->axis] = q;
    places[l->others[0]] = l->place[0];
    places[l->others[1]] = l->place[1];
    for (int s = 0; s < 3; s++) {
      int stride = l->steps[s], place = places[s];
      for (int i = 0; form[s] != 0 && i < n; i++) {
        double *row = sw_entry(rows, i * step, node - place * stride),
               factor = l->derivative[q][i] * form[s];
        for (int j = 0; j < n; j++)
          row[j * stride] += factor * l->derivative[place][j];
      }
    }
  }
}

/* What one table row at a side's point (j, k) has to do with each line's value and slope there. */
static void add_to_plane(const line_rows *l, int side, int j, int k, int row, double factor,
                         double plane[2][PLANE]) {
  int n = l->g.n;
  const double *form = form_at(&l->g, side, j + n * k) + l->block + row * l->g.width;
  plane[0][j + n * k] += factor * form[SW_VALUE_ROW];
  plane[1][j + n * k] += factor * form[l->axis];
  double along = factor * form[l->others[0]], across = factor * form[l->others[1]];
  for (int i = 0; along != 0 && i < n; i++)
    plane[0][i + n * k] += along * l->derivative[j][i];
  for (int i = 0; across != 0 && i < n; i++)
    plane[0][j + n * i] += across * l->derivative[k][i];
}

/* From the lines' values and slopes at an end to their nodes. It writes past them. */
static void spread_plane(const line_rows *l, int end, double plane[2][PLANE], double *out) {
  int n = l->g.n, width = l->axis == 2 ? n * n : n, padded = sw_padded(width);
  sw_weights weights[PLANE];
  double table[SW_TABLE_ROWS * PLANE];
  memset(table, 0, (size_t)(SW_TABLE_ROWS * padded) * sizeof *table);
  int count = l->axis == 0 ? n * n : n;
  for (int k = 0; k < count; k++)
    for (int r = 0; r < SW_TABLE_ROWS; r++)
      weights[k][r] = r > 1 ? 0 : l->axis == 0 ? plane[r][k] : l->ends[end][r][k];
  for (int layer = 0; layer < (l->axis == 1 ? n : 1); layer++) {
    for (int r = 0; r < 2; r++)
      for (int i = 0; i < width; i++)
        table[r * padded + i] = l->axis == 0 ? l->ends[end][r][i] : plane[r][layer * n + i];
    l->algebra->mix(count, (const sw_weights *)weights, padded, table, width, out + layer * n * n);
  }
}

/* Fills in the two rows that go with the line's value and slope at one end. */
static void fill_side_rows(const line_rows *l, int end, sw_view out) {
  int side = 2 * l->axis + end, j = l->place[0], k = l->place[1];
  double planes[2][2][PLANE] = {{{0}}};
  add_to_plane(l, side, j, k, SW_VALUE_ROW, 1, planes[0]);
  for (int i = 0; i < l->g.n; i++) {
    add_to_plane(l, side, i, k, l->others[0], l->derivative[i][j], planes[0]);
    add_to_plane(l, side, j, i, l->others[1], l->derivative[i][k], planes[0]);
  }
  add_to_plane(l, side, j, k, l->axis, 1, planes[1]);
  for (int r = 0; r < 2; r++)
    spread_plane(l, end, planes[r], sw_entry(out, r, 0));
}

/* For the line's rows of component a. `spare` has room for four rows of the matrix. */
static void add_line(line_rows *l, unsigned sites, int a, sw_view spare, sw_view matrix) {
  int n = l->g.n, size = n * n * n, ends[2], count = 0, step = l->steps[l->axis];
  for (int end = 0; end < 2; end++)
    if (sites >> (2 * l->axis + end) & 1)
      ends[count++] = end;
  for (int b = a; b < l->g.m; b++) {
    l->block = SW_TABLE_ROWS * (a * l->g.width + b);
    if (sites >> INTERIOR & 1)
      add_stiffness(l, sw_view_from(matrix, a * size + l->first, b * size));
    for (int k = 0; k < count; k++)
      fill_side_rows(l, ends[k], sw_view_from(spare, 2 * k, b * size));
  }
  for (int i = 0; count > 0 && i < n; i++) {
    int row = a * size + l->first + i * step, first = row / SW_PAD * SW_PAD;
    double weights[4];
    for (int k = 0; k < 2 * count; k++)
      weights[k] = l->ends[ends[k / 2]][k % 2][i];
    l->algebra->add_rows(2 * count, sw_padded(l->g.m * size) - first, sw_view_from(spare, 0, first),
                         weights, sw_entry(matrix, row, first));
  }
}

/* Goes over to mass-orthonormal unknowns. `roots` has room for a row. */
static void divide_by_mass(const sw_space *space, sw_index cell, const sw_algebra *algebra,
                           double *roots, sw_view matrix) {
  const sw_space_cell *own = &space->cells[cell];
  int unknowns = sw_cell_unknowns(space, cell);
  for (int i = 0; i < unknowns; i++)
    roots[i] = space->inverse_mass_roots[own->mass +
                                         (own->mass_kind == SW_MASS_SCALAR ? 0 : i % own->size)];
  for (int i = 0; i < unknowns; i++) {
    int first = i / SW_PAD * SW_PAD;
    algebra->multiply(sw_padded(unknowns) - first, sw_entry(matrix, i, first), roots[i],
                      roots + first);
  }
}

bool sw_add_gathered(sw_workspace *work, const sw_local_cell *local, sw_view matrix,
                     sw_error *error) {
  const sw_space *space = work->tables->space;
  sw_index cell = local->sampler.cell;
  unsigned sites = work->gathered;
  work->gathered = 0;
  sw_view spare = {NULL, sw_padded(sw_cell_unknowns(space, cell)) + SW_PAD};
  if (!sites || !sw_buffer_fit(&work->spare, 4 * spare.stride, error))
    return !sw_failed(error);
  spare.data = memset(work->spare.data, 0, (size_t)(4 * spare.stride) * sizeof(double));
  int n = space->cells[cell].points;
  line_rows l = {
      .g = gathered_in(work, cell), .algebra = work->blocks.algebra, .steps = {1, n, n * n}};
  tabulate_line(&l, &space->rules[SW_LINE][n]);
  for (int a = 0; a < l.g.m; a++)
    for (l.axis = 0; l.axis < 3; l.axis++)
      for (int line = 0; line < n * n; line++) {
        l.others[0] = l.axis == 0 ? 1 : 0;
        l.others[1] = l.axis == 2 ? 1 : 2;
        l.place[0] = line % n;
        l.place[1] = line / n;
        l.first = l.place[0] * l.steps[l.others[0]] + l.place[1] * l.steps[l.others[1]];
        add_line(&l, sites, a, spare, matrix);
      }
  if (!local->canonical)
    divide_by_mass(space, cell, l.algebra, spare.data, matrix);
  return true;
}
