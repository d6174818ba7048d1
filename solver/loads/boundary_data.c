/* Dirichlet values and Neumann tractions. */
#include "kernels/dense/forms.h"
#include "kernels/support/memory.h"
#include "solver/loads/parts.h"
#include "solver/problem/fields.h"

#include <stdlib.h>

/* Null unless the face bounds an owned cell and has data. */
static const sw_data *face_data(const sw_problem *problem, sw_index index) {
  const sw_face *face = &problem->mesh->faces[index];
  bool own_boundary =
      face->sides[1].cell == SW_NONE && face->sides[0].cell < sw_inner_count(problem->mesh);
  return own_boundary && problem->binding.boundary_values
             ? problem->binding.boundary_values[face->label]
             : NULL;
}

static bool make_matrix(const sw_problem *problem, sw_index face, sw_load_part *part,
                        sw_error *error) {
  const sw_space *space = problem->space;
  sw_index cell = problem->mesh->faces[face].sides[0].cell;
  *part = (sw_load_part){.cell = cell,
                         .signal = SW_NONE,
                         .rows = sw_cell_unknowns(space, cell),
                         .data = face_data(problem, face),
                         .point_count = sw_face_rule(space, face)->count};
  part->points = sw_alloc(part->point_count, sizeof *part->points, error);
  part->values = sw_new(
      double, (int64_t)part->rows * part->point_count * sw_cell_components(space, cell), error);
  return part->points && part->values &&
         sw_dense_boundary_load(space, &problem->penalties->penalty, face, part->points,
                                part->values, error);
}

/* Multiplies the matrix by the pattern: one part for each component of the data. */
static bool apply_pattern(const sw_space *space, const sw_load_part *matrix, int32_t first_signal,
                          sw_load_part *parts, sw_error *error) {
  const sw_data *data = matrix->data->pattern;
  int components = sw_cell_components(space, matrix->cell);
  int rows = matrix->rows;
  double *sums = sw_new(double, rows *components, error);
  for (int q = 0; sums && q < matrix->point_count; q++) {
    double pattern[SW_MAX_COMPONENTS];
    if (!data->at(data->context, matrix->points[q], 0, pattern, error))
      break;
    for (int r = 0; r < rows; r++)
      for (int a = 0; a < components; a++)
        sums[a * rows + r] +=
            matrix->values[(r * matrix->point_count + q) * components + a] * pattern[a];
  }
  for (int a = 0; sums && a < components; a++)
    sw_load_part_fill(&parts[a], matrix->cell, first_signal + a, 0, rows, &sums[a * rows], error);
  free(sums);
  return !sw_failed(error);
}

static void add_face(const sw_problem *problem, sw_index face, int32_t first_signal,
                     sw_load_part *parts, sw_error *error) {
  if (first_signal == SW_NONE) {
    make_matrix(problem, face, parts, error);
    return;
  }
  sw_load_part matrix;
  if (make_matrix(problem, face, &matrix, error))
    apply_pattern(problem->space, &matrix, first_signal, parts, error);
  free(matrix.points);
  free(matrix.values);
}

/* Cell by cell, since the order of the faces depends on the partition. */
static sw_index *faces_with_data(const sw_problem *problem, int64_t *count, sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  sw_index *faces = NULL;
  int64_t capacity = 0;
  *count = 0;
  for (int64_t i = 0; i < mesh->first_cell_face[sw_inner_count(mesh)]; i++) {
    sw_index face = mesh->cell_faces[i].face;
    if (face_data(problem, face) && sw_reserve(&faces, &capacity, *count + 1, sizeof *faces, error))
      faces[(*count)++] = face;
  }
  return faces;
}

bool sw_load_parts_add_boundary_data(sw_load_parts *parts, sw_error *error) {
  const sw_problem *problem = parts->problem;
  const sw_mesh *mesh = problem->mesh;
  const sw_data **values = problem->binding.boundary_values;
  if (!values)
    return true;
  int components = problem->space->field_components;
  int32_t *first_signals = sw_new(int32_t, mesh->label_count, error);
  for (int32_t label = 0; first_signals && label < mesh->label_count; label++)
    if (values[label])
      first_signals[label] = sw_load_parts_add_signals_of(parts, values[label], error);
  int64_t count = 0;
  sw_index *faces = faces_with_data(problem, &count, error);
  sw_load_part *added = sw_load_parts_extend(parts, count * components, error);
#pragma omp parallel for schedule(dynamic, 8)
  for (int64_t i = 0; i < count; i++)
    if (!sw_failed(error))
      add_face(problem, faces[i], first_signals[mesh->faces[faces[i]].label],
               &added[i * components], error);
  free(faces);
  free(first_signals);
  return !sw_failed(error);
}

double sw_boundary_data_bytes(const sw_problem *problem) {
  const sw_space *space = problem->space;
  double numbers = 0;
  for (sw_index face = 0; face < problem->mesh->face_count; face++) {
    const sw_data *data = face_data(problem, face);
    if (data)
      numbers += (double)sw_face_unknowns(space, face) * sw_face_components(space, face) *
                 (data->pattern ? 1 : sw_face_rule(space, face)->count);
  }
  return numbers * sizeof(double);
}
