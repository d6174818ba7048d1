#include "kernels/physics/material.h"

#include "kernels/physics/root.h"

#include <math.h>
#include <string.h>

void sw_material_matrix(const sw_material *material, int dimension, int components,
                        double *matrix) {
  int m = components;
  int size = dimension * m;
  size_t bytes = (size_t)(size * size) * sizeof *matrix;
  if (material->anisotropic) {
    memcpy(matrix, material->matrix, bytes);
    return;
  }
  memset(matrix, 0, bytes);
  for (int i = 0; i < dimension; i++)
    for (int a = 0; a < m; a++) {
      double *row = &matrix[(i * m + a) * size];
      row[i * m + a] += material->direct;
      if (m == dimension) {
        row[a * m + i] += material->transposed;
        for (int j = 0; i == a && j < m; j++)
          row[j * m + j] += material->trace;
      }
    }
}

void sw_material_normal_matrix(const sw_material *material, int dimension, int components,
                               const double normal[3], double *matrix) {
  int m = components;
  for (int a = 0; a < m; a++)
    for (int b = 0; b < m; b++) {
      double sum = 0;
      if (material->anisotropic) {
        for (int i = 0; i < dimension; i++)
          for (int j = 0; j < dimension; j++)
            sum +=
                normal[i] * material->matrix[(i * m + a) * dimension * m + j * m + b] * normal[j];
      } else {
        sum = a == b ? material->direct : 0;
        if (m == dimension)
          sum += (material->transposed + material->trace) * normal[a] * normal[b];
      }
      matrix[a * m + b] = sum;
    }
}

void sw_material_traction_matrix(const sw_material *material, int dimension, int components,
                                 const double normal[3], double *matrix) {
  int length = components * dimension * components;
  double stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT] = {0};
  sw_material_matrix(material, dimension, components, stiffness);
  for (int k = 0; k < length; k++) {
    matrix[k] = 0;
    for (int i = 0; i < dimension; i++)
      matrix[k] += normal[i] * stiffness[i * length + k];
  }
}

bool sw_material_semidefinite(const sw_material *material, int dimension, int components) {
  const double round_off = 1e-13;
  int size = dimension * components;
  double matrix[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  sw_material_matrix(material, dimension, components, matrix);
  double largest = 0;
  for (int i = 0; i < size; i++)
    largest = fmax(largest, matrix[i * size + i]);
  for (int i = 0; i < size; i++)
    for (int j = 0; j <= i; j++)
      if (!(fabs(matrix[i * size + j] - matrix[j * size + i]) <= round_off * largest))
        return false;
  sw_root root;
  sw_root_init(&root, size, matrix, round_off);
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++)
      if (!(fabs(matrix[i * size + j]) <= round_off * largest))
        return false;
  return true;
}

bool sw_material_is_fluid(const sw_material *material, int dimension) {
  return dimension > 1 && !material->anisotropic && material->direct == 0 && material->trace > 0;
}

/* C : I, for an anisotropic material. Returns its trace. */
static double dilation_stress(const sw_material *material, int d, double *stress) {
  double trace = 0;
  for (int row = 0; row < d * d; row++) {
    stress[row] = 0;
    for (int i = 0; i < d; i++)
      stress[row] += material->matrix[row * d * d + i * (d + 1)];
    trace += row % (d + 1) ? 0 : stress[row];
  }
  return trace;
}

void sw_elastic_moduli(const sw_material *material, int dimension, double *bulk, double *p_wave) {
  int d = dimension;
  double stress[SW_MAX_GRADIENT];
  if (!material->anisotropic) {
    *bulk = material->trace + 2 * material->direct / d;
    *p_wave = material->trace + 2 * material->direct;
    return;
  }
  *bulk = dilation_stress(material, d, stress) / (d * d);
  *p_wave = 0;
  for (int i = 0; i < d; i++)
    *p_wave += material->matrix[i * (d + 1) * (d * d + 1)] / d;
}

void sw_scale_elastic(sw_material *material, int dimension, double bulk, double shear) {
  int n = dimension * dimension;
  double stress[SW_MAX_GRADIENT] = {0};
  if (!material->anisotropic) {
    material->trace = bulk * material->trace + (bulk - shear) * 2 * material->direct / dimension;
    material->direct = material->transposed = shear * material->direct;
    return;
  }
  double trace = dilation_stress(material, dimension, stress);
  for (int k = 0; k < n * n; k++)
    material->matrix[k] =
        shear * material->matrix[k] +
        (trace > 0 ? (bulk - shear) * (stress[k / n] * stress[k % n]) / trace : 0);
}
