#include "tools/command/bench/rates.h"

#include "kernels/operator/backends.h"
#include "kernels/simd/batch_algebra.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"
#include "solver/stepping/stepper.h"

#include <omp.h>
#include <stdlib.h>

static double peak_flops(const sw_backend *backend) {
  double flops = 0;
  double start = omp_get_wtime();
#pragma omp parallel reduction(+ : flops)
  flops += backend->spin(10000000);
  return flops / (omp_get_wtime() - start);
}

enum { STREAMED_BYTES = 128 << 20, BLOCK = 64 };

/* `data` holds two vectors of STREAMED_BYTES, and then a block of zeros. */
static double streamed_unknowns(const sw_backend *backend, char *data) {
  size_t block_bytes = BLOCK * (size_t)backend->lanes * backend->scalar_size;
  double start = omp_get_wtime();
#pragma omp parallel for schedule(static)
  for (size_t at = 0; at < STREAMED_BYTES; at += block_bytes) {
    double sums[2];
    backend->algebra->leap(BLOCK, data + at, data + STREAMED_BYTES + at, data + 2 * STREAMED_BYTES,
                           sums);
  }
  return STREAMED_BYTES / (double)backend->scalar_size / (omp_get_wtime() - start);
}

bool measure_machine(sw_precision precision, machine_limits *limits, sw_error *error) {
  sw_isa isa = sw_choose_isa(NULL, error);
  const sw_backend *backend = sw_backend_for(isa, precision);
  limits->instruction_set = sw_isa_names[isa];
  char *data = sw_failed(error) ? NULL : sw_alloc_aligned(2 * STREAMED_BYTES + (1 << 20), 1, error);
  if (!data)
    return false;
  limits->flops = limits->unknowns = 0;
  for (int attempt = 0; attempt < 3; attempt++) {
    limits->flops = fmax(limits->flops, peak_flops(backend));
    limits->unknowns = fmax(limits->unknowns, streamed_unknowns(backend, data));
  }
  limits->bytes = limits->unknowns * 4 * (double)backend->scalar_size;
  free(data);
  return true;
}

static bool random_field(void *context, sw_index cell, double *value, double *rate,
                         sw_error *error) {
  (void)error;
  sw_random random = {(uint64_t)cell};
  for (int i = 0; i < sw_cell_unknowns(context, cell); i++)
    value[i] = rate[i] = sw_random_uniform(&random);
  return true;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_step_time(sw_stepper *stepper, double seconds, sw_error *error) {
  enum { LEAST_STEPS = 3, MOST_STEPS = 1000 };
  double times[MOST_STEPS];
  int count = 0;
  for (double total = 0; count < LEAST_STEPS || (count < MOST_STEPS && total < seconds);) {
    double start = omp_get_wtime();
    if (!sw_stepper_advance(stepper, error))
      return INFINITY;
    total += times[count++] = omp_get_wtime() - start;
  }
  qsort(times, (size_t)count, sizeof *times, ascending);
  return times[count / 2];
}

/* The values of η and Δt do not change the work, so they are not estimated. */
bool measure_steps(const sw_space *space, sw_precision precision, double seconds, step_rate *rate,
                   sw_error *error) {
  sw_penalty penalty = {.eta = sw_new(double, space->mesh->cell_count, error)};
  if (!penalty.eta)
    return false;
  for (sw_index cell = 0; cell < space->mesh->cell_count; cell++)
    penalty.eta[cell] = 1000;
  sw_operator *op =
      sw_operator_create(space, &penalty, &(sw_operator_options){.precision = precision}, error);
  sw_stepper *stepper =
      op ? sw_stepper_create(op, &(sw_stepper_options){.scheme = &sw_leapfrog, .step = 1e-10},
                             error)
         : NULL;
  if (stepper && sw_stepper_start(stepper, &(sw_initial){random_field, (void *)space}, error)) {
    double time = median_step_time(stepper, seconds, error);
    *rate = (step_rate){(double)space->global_unknowns / time, sw_operator_flops(op) / time};
  }
  sw_stepper_free(stepper);
  sw_operator_free(op);
  free(penalty.eta);
  return !sw_failed(error);
}
