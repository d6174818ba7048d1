#include "kernels/physics/waves.h"

#include "kernels/physics/root.h"

#include <lapacke.h>
#include <math.h>

/* An eigenvalue of n·C·n below this share of the largest is rounding, and carries no wave. */
static const double still = 1e-13;

/* The ascending eigenvalues of n·C·n, and its eigenvectors by rows. */
static void wave_moduli(const sw_material *material, int dimension, int m, const double normal[3],
                        double *moduli, double *vectors) {
  enum { WORK = 3 * SW_MAX_COMPONENTS };
  double work[WORK];
  sw_material_normal_matrix(material, dimension, m, normal, vectors);
  LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'L', m, vectors, m, moduli, work, WORK);
  for (int k = 0; k < m; k++)
    if (moduli[k] <= still * moduli[m - 1])
      moduli[k] = 0;
}

/* The eigenvalue of an isotropic n·C·n along n. Across n it is `direct`. */
static double longitudinal(const sw_material *material, int dimension, int components) {
  double coupling = components == dimension ? material->transposed + material->trace : 0;
  return fmax(material->direct + coupling, 0);
}

static void widen(double modulus, double range[2]) {
  if (modulus > 0 && (range[0] == 0 || modulus < range[0]))
    range[0] = modulus;
  range[1] = fmax(range[1], modulus);
}

/* Tries the axes and the diagonals of a cube. */
static void search_directions(const sw_material *material, int dimension, int m, double range[2]) {
  static const double directions[13][3] = {
      {1, 0, 0}, {0, 1, 0},  {1, 1, 0}, {1, -1, 0}, {0, 0, 1},  {1, 0, 1},  {1, 0, -1},
      {0, 1, 1}, {0, 1, -1}, {1, 1, 1}, {1, 1, -1}, {1, -1, 1}, {1, -1, -1}};
  static const int counts[4] = {0, 1, 4, 13};
  for (int k = 0; k < counts[dimension]; k++) {
    const double *n = directions[k];
    double moduli[SW_MAX_COMPONENTS];
    double vectors[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
    wave_moduli(material, dimension, m, n, moduli, vectors);
    for (int a = 0; a < m; a++)
      widen(moduli[a] / (n[0] * n[0] + n[1] * n[1] + n[2] * n[2]), range);
  }
}

void sw_material_speeds(const sw_material *material, int dimension, int components, double *slowest,
                        double *fastest) {
  double range[2] = {0, 0};
  if (material->anisotropic) {
    search_directions(material, dimension, components, range);
  } else {
    widen(longitudinal(material, dimension, components), range);
    if (components > 1)
      widen(material->direct, range);
  }
  *slowest = sqrt(range[0] / material->rho);
  *fastest = sqrt(range[1] / material->rho);
}

void sw_material_impedance(const sw_material *material, int dimension, int components,
                           const double normal[3], double *matrix) {
  int m = components;
  if (!material->anisotropic) {
    double across = sqrt(material->rho * material->direct);
    double along = sqrt(material->rho * longitudinal(material, dimension, m));
    sw_material root = {.direct = across, .trace = along - across};
    sw_material_normal_matrix(&root, dimension, m, normal, matrix);
    return;
  }
  double moduli[SW_MAX_COMPONENTS];
  double vectors[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
  wave_moduli(material, dimension, m, normal, moduli, vectors);
  for (int a = 0; a < m; a++)
    for (int b = 0; b < m; b++) {
      matrix[a * m + b] = 0;
      for (int k = 0; k < m; k++)
        matrix[a * m + b] +=
            sqrt(material->rho * moduli[k]) * (vectors[k * m + a] * vectors[k * m + b]);
    }
}

bool sw_material_singular(const sw_material *material, int dimension, int components) {
  const double nearly = 1e-3;
  int m = components;
  if (!material->anisotropic) {
    /* The eigenvalues of C on shears and on dilations. */
    double shear = material->direct + material->transposed;
    double bulk = shear + dimension * material->trace;
    return m == dimension && m > 1 && fmin(shear, bulk) <= nearly * fmax(shear, bulk);
  }
  int size = dimension * m;
  double matrix[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  sw_material_matrix(material, dimension, m, matrix);
  /* Stiffens rotations, so that only other gradients can lower the rank. */
  double stiffness = matrix[0];
  for (int i = 0; m == dimension && i < m; i++)
    for (int a = 0; a < m; a++) {
      matrix[(i * m + a) * size + i * m + a] += stiffness;
      matrix[(i * m + a) * size + a * m + i] -= stiffness;
    }
  sw_root root;
  sw_root_init(&root, size, matrix, nearly);
  return root.rank < size;
}
