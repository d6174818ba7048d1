#include "solver/stepping/losses/simplex_stretch.h"

#include "kernels/physics/waves.h"
#include "kernels/space/layer_profile.h"
#include "kernels/space/sample.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* Adds weight times the projector on what these rows span. */
static void add_projector(int count, int size, const double *rows, double weight, double *work,
                          double *matrix) {
  double reflectors[SW_MAX_BASIS_SIZE], spare[SW_MAX_BASIS_SIZE];
  memcpy(work, rows, (size_t)(count * size) * sizeof *work);
  LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, size, count, work, size, reflectors, spare,
                      SW_MAX_BASIS_SIZE);
  LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, size, count, count, work, size, reflectors, spare,
                      SW_MAX_BASIS_SIZE);
  cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, size, count, weight, work, size, 1, matrix,
              size);
}

/* What has degree k along the normal is damped at the rate (k/p)^power. That of degree k or more is
 * what the k-th derivative sees. */
static void add_degrees(sw_shape shape, int degree, double rate, double *slopes, double *matrix) {
  int size = sw_basis_size(shape, degree);
  double *derivative = memcpy(slopes + size * size, slopes,
                              (size_t)(sw_basis_size(shape, degree - 1) * size) * sizeof *slopes),
         *work = derivative + size * size, power = 3.2;
  for (int k = 1; k <= degree; k++) {
    int count = sw_basis_size(shape, degree - k),
        next = k < degree ? sw_basis_size(shape, degree - k - 1) : 0;
    add_projector(count, size, derivative,
                  rate * (pow(k, power) - pow(k - 1, power)) / pow(degree, power), work, matrix);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, next, size, count, 1, slopes, size,
                derivative, size, 0, work, size);
    memcpy(derivative, work, (size_t)(next * size) * sizeof *work);
  }
}

bool sw_add_simplex_stretch(sw_simplex_stretch *work, const sw_space *space, sw_index cell,
                            double step, double *matrix, sw_error *error) {
  const sw_open_layer *layer = &space->mesh->layer;
  sw_sampler sampler;
  sw_sample at;
  sw_sampler_init(&sampler, space, cell);
  int d = space->mesh->dimension, degree = space->cells[cell].degree,
      size = space->cells[cell].size, modes = sw_basis_size(sampler.map.shape, degree - 1);
  if (!sw_sample_cell(&sampler, sw_shapes[sampler.map.shape].centre, &at, error) ||
      !sw_reserve(&work->numbers, &work->capacity, 6 * size * size, sizeof(double), error))
    return false;
  if (work->degree != degree)
    sw_gradient_modes(sampler.map.shape, work->degree = degree,
                      &space->rules[sampler.map.shape][degree + 1],
                      memset(work->numbers, 0, (size_t)(d * modes * size) * sizeof(double)));
  double slowest = 0, fastest = 0, *slopes = work->numbers + 3 * size * size, along[3];
  sw_material_speeds(&at.material, d, sw_cell_components(space, cell), &slowest, &fastest);
  sw_layer_step steps[3];
  for (int k = sw_layer_steps(space->mesh, cell, steps) - 1; k >= 0; k--) {
    double width = layer->widths[steps[k].index], depth = (steps[k].index + 1.0) / layer->cells,
           unit = step / 2 * fastest / width;
    cblas_dgemv(CblasRowMajor, CblasNoTrans, 3, 3, width, at.at.inverse[0], 3,
                layer->frame[steps[k].axis], 1, 0, along, 1);
    cblas_dgemv(CblasRowMajor, CblasTrans, d, modes * size, 1, work->numbers, modes * size, along,
                1, 0, slopes, 1);
    /* The numbers are tuned on echoes. */
    add_degrees(sampler.map.shape, degree, unit * 6.7 * degree * pow(depth, 0.6), slopes, matrix);
    for (int i = 0; i < size; i++)
      matrix[i * size + i] += unit * 0.3 * pow(depth, 5);
  }
  return true;
}
