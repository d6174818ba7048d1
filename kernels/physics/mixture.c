#include "kernels/physics/mixture.h"

#include "kernels/physics/backus.h"

#include <math.h>
#include <string.h>

/* Places among the parts of an elastic mixture. A scalar one has the first two. */
enum { COMPLIANCE = SW_ROW_MODULI, SHEAR_COMPLIANCE, SHEAR_SHARE, SHEAR, SHEET_BULK, ELASTIC_END };
enum { MODULUS = COMPLIANCE + 1, SCALAR_END };

sw_mixture sw_mixture_of(const sw_physics *physics, int dimension, int components,
                         const sw_material *material) {
  sw_mixture mixture = {.kind = SW_MIX_SCALAR, .dimension = dimension, .components = components};
  if (material->anisotropic)
    mixture.kind = SW_MIX_MATRIX;
  else if (physics->stiffness == SW_CURL_STIFFNESS)
    mixture.kind = SW_MIX_CURL;
  else if (physics->stiffness == SW_ELASTIC_STIFFNESS && dimension > 1)
    mixture.kind = SW_MIX_ELASTIC;
  return mixture;
}

static int matrix_size(const sw_mixture *mixture) {
  return mixture->dimension * mixture->components;
}

int sw_mixture_value_count(const sw_mixture *mixture) {
  int size = matrix_size(mixture);
  if (mixture->kind == SW_MIX_MATRIX)
    return SW_ROW_MODULI + size * (size + 1) / 2;
  return SW_ROW_MODULI + (mixture->kind == SW_MIX_ELASTIC ? 2 : 1);
}

int sw_mixture_part_count(const sw_mixture *mixture) {
  if (mixture->layered && mixture->kind == SW_MIX_SCALAR)
    return SCALAR_END;
  if (mixture->layered && mixture->kind == SW_MIX_ELASTIC)
    return ELASTIC_END;
  return sw_mixture_value_count(mixture);
}

int sw_mixture_gauges(const sw_mixture *mixture, int places[SW_MAX_GRADIENT]) {
  bool matrix = mixture->kind == SW_MIX_MATRIX;
  int count = matrix ? matrix_size(mixture) : sw_mixture_value_count(mixture) - SW_ROW_MODULI;
  for (int i = 0; i < count; i++)
    places[i] = SW_ROW_MODULI + (matrix ? i * (i + 3) / 2 : i);
  return count;
}

static void pack(int size, const double *matrix, double *triangle) {
  for (int i = 0; i < size; i++)
    for (int j = 0; j <= i; j++)
      *triangle++ = matrix[i * size + j];
}

static void unpack(int size, const double *triangle, double *matrix) {
  for (int i = 0; i < size; i++)
    for (int j = 0; j <= i; j++)
      matrix[i * size + j] = matrix[j * size + i] = *triangle++;
}

void sw_mixture_values(const sw_mixture *mixture, const sw_material *material, double *values) {
  values[SW_ROW_RHO] = material->rho;
  values[SW_ROW_DAMPING] = material->damping;
  double *moduli = &values[SW_ROW_MODULI];
  if (mixture->kind == SW_MIX_MATRIX)
    pack(matrix_size(mixture), material->matrix, moduli);
  else if (mixture->kind == SW_MIX_CURL)
    moduli[0] = material->direct;
  else
    moduli[0] = material->direct + material->transposed + material->trace;
  if (mixture->kind == SW_MIX_ELASTIC)
    moduli[1] = material->direct;
}

/* A modulus of zero is mixed with no other, so its compliance may stand as zero too. */
static double inverse(double value) {
  return value > 0 ? 1 / value : 0;
}

static bool swept_parts(const sw_mixture *mixture, const double *triangle, double *swept) {
  double matrix[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  unpack(matrix_size(mixture), triangle, matrix);
  bool regular = sw_backus_sweep(mixture->dimension, mixture->components, mixture->normals, matrix);
  pack(matrix_size(mixture), matrix, swept);
  return regular;
}

bool sw_mixture_parts(const sw_mixture *mixture, const double *values, double *parts) {
  const double *moduli = &values[SW_ROW_MODULI];
  parts[SW_ROW_RHO] = values[SW_ROW_RHO];
  parts[SW_ROW_DAMPING] = values[SW_ROW_DAMPING];
  if (mixture->kind == SW_MIX_MATRIX && mixture->layered)
    return swept_parts(mixture, moduli, &parts[SW_ROW_MODULI]);
  if (mixture->kind == SW_MIX_MATRIX) {
    memcpy(parts, values, (size_t)sw_mixture_value_count(mixture) * sizeof *parts);
    return true;
  }
  parts[COMPLIANCE] = inverse(moduli[0]);
  if (mixture->kind == SW_MIX_ELASTIC)
    parts[SHEAR_COMPLIANCE] = inverse(moduli[1]);
  if (mixture->layered && mixture->kind == SW_MIX_SCALAR)
    parts[MODULUS] = moduli[0];
  if (mixture->layered && mixture->kind == SW_MIX_ELASTIC) {
    double mu = parts[SHEAR] = moduli[1];
    parts[SHEAR_SHARE] = mu * parts[COMPLIANCE];
    parts[SHEET_BULK] = fmax(0, mu * (6 - mixture->dimension - 4 * parts[SHEAR_SHARE]));
  }
  return true;
}

static void isotropic_material(const sw_mixture *mixture, const double *parts,
                               sw_material *material) {
  double modulus = material->direct = inverse(parts[COMPLIANCE]);
  if (mixture->kind == SW_MIX_CURL)
    material->transposed = -modulus;
  if (mixture->kind != SW_MIX_ELASTIC)
    return;
  /* Projection may overshoot, and the bulk modulus must not go below zero. */
  double most = modulus * mixture->dimension / (2 * mixture->dimension - 2);
  material->direct = material->transposed = fmin(inverse(parts[SHEAR_COMPLIANCE]), most);
  material->trace = modulus - 2 * material->direct;
}

static void add_scalar_layers(const sw_mixture *mixture, const double *parts, const double n[3],
                              double share, double *matrix) {
  int m = mixture->components, size = matrix_size(mixture);
  double along = parts[MODULUS], across = inverse(parts[COMPLIANCE]);
  for (int i = 0; i < mixture->dimension; i++)
    for (int j = 0; j < mixture->dimension; j++)
      for (int a = 0; a < m; a++)
        matrix[(i * m + a) * size + j * m + a] +=
            share * ((i == j) * along + (across - along) * (n[i] * n[j]));
}

static void add_elastic_layers(const sw_mixture *mixture, const double *parts, const double n[3],
                               double share, double *matrix) {
  sw_elastic_layers layers = {.normal_modulus = inverse(parts[COMPLIANCE]),
                              .coupling = 1 - 2 * parts[SHEAR_SHARE],
                              .sheet_modulus =
                                  parts[SHEET_BULK] + (mixture->dimension - 2) * parts[SHEAR],
                              .sliding_shear = inverse(parts[SHEAR_COMPLIANCE]),
                              .sheet_shear = parts[SHEAR]};
  sw_backus_add_elastic(&layers, mixture->dimension, n, share, matrix);
}

/* Where layers lie several ways, the mean of their stiffnesses is right to second order in the
 * contrast. */
static void layered_matrix(const sw_mixture *mixture, const double *parts, double *matrix) {
  int size = matrix_size(mixture);
  memset(matrix, 0, (size_t)(size * size) * sizeof *matrix);
  for (int k = 0; k < mixture->dimension && mixture->shares[k] > 0; k++)
    (mixture->kind == SW_MIX_SCALAR ? add_scalar_layers : add_elastic_layers)(
        mixture, parts, mixture->normals[k], mixture->shares[k], matrix);
}

static void given_matrix(const sw_mixture *mixture, const double *parts, double *matrix) {
  int size = matrix_size(mixture);
  unpack(size, &parts[SW_ROW_MODULI], matrix);
  if (!mixture->layered)
    return;
  sw_backus_unsweep(mixture->dimension, mixture->components, mixture->normals, matrix);
  for (int i = 0; i < size; i++)
    for (int j = 0; j < i; j++)
      matrix[j * size + i] = matrix[i * size + j];
}

void sw_mixture_material(const sw_mixture *mixture, const double *parts, sw_material *material) {
  material->rho = parts[SW_ROW_RHO];
  material->damping = parts[SW_ROW_DAMPING];
  material->direct = material->transposed = material->trace = 0;
  material->anisotropic = mixture->layered || mixture->kind == SW_MIX_MATRIX;
  if (mixture->kind == SW_MIX_MATRIX)
    given_matrix(mixture, parts, material->matrix);
  else if (mixture->layered)
    layered_matrix(mixture, parts, material->matrix);
  else
    isotropic_material(mixture, parts, material);
}

double sw_mixture_anisotropy(const sw_mixture *mixture, const double *parts) {
  if (mixture->kind == SW_MIX_SCALAR)
    return parts[MODULUS] > 0 ? fabs(parts[MODULUS] * parts[COMPLIANCE] - 1) : 0;
  if (parts[SHEAR] == 0)
    return 0;
  return fmax(fabs(parts[SHEAR] * parts[SHEAR_COMPLIANCE] - 1),
              fabs(parts[SHEAR_SHARE] * parts[SHEAR_COMPLIANCE] / parts[COMPLIANCE] - 1));
}
