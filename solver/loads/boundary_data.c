/* Dirichlet values and Neumann tractions. */
#include "io/text/product.h"
#include "kernels/dense/forms.h"
#include "kernels/support/memory.h"
#include "solver/fields.h"
#include "solver/loads/terms.h"

#include <stdlib.h>

/* Null unless the face bounds an owned cell and has data. */
static const sw_case_field *face_data(const sw_problem *problem, sw_index index) {
  const sw_face *face = &problem->mesh->faces[index];
  bool own_boundary =
      face->sides[1].cell == SW_NONE && face->sides[0].cell < problem->mesh->owned_count;
  return own_boundary ? problem->binding->boundary_values[face->label] : NULL;
}

static bool make_matrix(const sw_problem *problem, sw_index face, sw_term *term, sw_error *error) {
  const sw_space *space = problem->space;
  sw_index cell = problem->mesh->faces[face].sides[0].cell;
  *term = (sw_term){.cell = cell,
                    .signal = SW_NONE,
                    .rows = sw_cell_unknowns(space, cell),
                    .data = face_data(problem, face),
                    .point_count = sw_face_rule(space, face)->count};
  term->points = sw_alloc(term->point_count, sizeof *term->points, error);
  term->values = sw_new(double, (int64_t)term->rows * term->point_count * space->components, error);
  return term->points && term->values &&
         sw_dense_boundary_load(space, &problem->penalties->penalty, face, term->points,
                                term->values, error);
}

/* Multiplies the matrix by the pattern: one term for each component of the data. */
static bool apply_pattern(const sw_space *space, const sw_term *matrix,
                          const sw_separated_field *data, sw_term *terms, sw_error *error) {
  int components = space->components;
  int rows = matrix->rows;
  double *sums = sw_new(double, rows *components, error);
  for (int q = 0; sums && q < matrix->point_count; q++) {
    double pattern[SW_MAX_COMPONENTS];
    if (!sw_case_field_at(&data->pattern, space->mesh->dimension, components, matrix->points[q], 0,
                          pattern, error))
      break;
    for (int r = 0; r < rows; r++)
      for (int a = 0; a < components; a++)
        sums[a * rows + r] +=
            matrix->values[(r * matrix->point_count + q) * components + a] * pattern[a];
  }
  for (int a = 0; sums && a < components; a++)
    sw_term_fill(&terms[a], matrix->cell, data->first_signal + a, 0, rows, &sums[a * rows], error);
  free(sums);
  return !sw_failed(error);
}

static void add_face(const sw_problem *problem, sw_index face, const sw_separated_field *data,
                     sw_term *terms, sw_error *error) {
  if (data->first_signal == SW_NONE) {
    make_matrix(problem, face, terms, error);
    return;
  }
  sw_term matrix;
  if (make_matrix(problem, face, &matrix, error))
    apply_pattern(problem->space, &matrix, data, terms, error);
  free(matrix.points);
  free(matrix.values);
}

/* Cell by cell, since the order of the faces depends on the partition. */
static sw_index *faces_with_data(const sw_problem *problem, int64_t *count, sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  sw_index *faces = NULL;
  int64_t capacity = 0;
  *count = 0;
  for (int64_t i = 0; i < mesh->first_cell_side[mesh->owned_count]; i++) {
    sw_index face = mesh->cell_sides[i] / 2;
    if (face_data(problem, face) && sw_reserve(&faces, &capacity, *count + 1, sizeof *faces, error))
      faces[(*count)++] = face;
  }
  return faces;
}

bool sw_terms_add_boundary_data(sw_terms *terms, sw_error *error) {
  const sw_problem *problem = terms->problem;
  const sw_mesh *mesh = problem->mesh;
  int components = problem->space->components;
  sw_separated_field *by_label = sw_new(sw_separated_field, mesh->label_count, error);
  for (int32_t label = 0; by_label && label < mesh->label_count; label++)
    if (problem->binding->boundary_values[label])
      sw_terms_separate(terms, problem->binding->boundary_values[label], &by_label[label], error);
  int64_t count = 0;
  sw_index *faces = faces_with_data(problem, &count, error);
  sw_term *added = sw_terms_extend(terms, count * components, error);
#pragma omp parallel for schedule(dynamic, 8)
  for (int64_t i = 0; i < count; i++)
    if (!sw_failed(error))
      add_face(problem, faces[i], &by_label[mesh->faces[faces[i]].label], &added[i * components],
               error);
  free(faces);
  free(by_label);
  return !sw_failed(error);
}

static bool is_product(const sw_case_field *field) {
  bool product = true;
  for (int a = 0; product && a < field->count; a++) {
    sw_formula *factors[2];
    product = sw_formula_separate(field->formulas[a], &factors[0], &factors[1]);
    sw_formula_free(factors[0]);
    sw_formula_free(factors[1]);
  }
  return product;
}

double sw_boundary_data_bytes(const sw_problem *problem) {
  const sw_space *space = problem->space;
  double numbers = 0;
  for (int b = 0; b < problem->spec->boundary_count; b++) {
    const sw_case_field *data = &problem->spec->boundaries[b].value;
    if (data->zero)
      continue;
    bool product = is_product(data);
    for (sw_index face = 0; face < problem->mesh->face_count; face++)
      if (face_data(problem, face) == data)
        numbers += (double)sw_face_unknowns(space, face) * space->components *
                   (product ? 1 : sw_face_rule(space, face)->count);
  }
  return numbers * sizeof(double);
}
