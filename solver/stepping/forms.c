#include "solver/stepping/forms.h"

#include "kernels/operator/sweep.h"
#include "kernels/space/attenuation.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ADDENDS = SW_MAX_MECHANISMS };

/* The form is Δt^power times the sum. */
typedef struct {
  int count, power;
  struct {
    const sw_cell_data *field;
    int part;
    double weight;
  } addends[MOST_ADDENDS];
} mixture;

static void add(mixture *sum, const sw_cell_data *field, int part, double weight) {
  if (weight == 0)
    return;
  sum->addends[sum->count].field = field;
  sum->addends[sum->count].part = part;
  sum->addends[sum->count++].weight = weight;
}

static void add_motion(mixture *sum, const sw_motion *motion, double value, double change) {
  add(sum, &motion->fields[0].data, 0, value);
  add(sum, &motion->fields[1].data, 0, change);
}

/* The weights go back in time, and are by how many pushes there have been. */
static void add_pushes(mixture *sum, const sw_motion *motion, const double weights[3][3]) {
  int kept = sw_kept_pushes(&motion->options),
      known = motion->step_index < kept ? (int)motion->step_index : kept - 1;
  for (int back = 0; back <= known; back++)
    add(sum, motion->pushes, (int)((motion->step_index - back) % kept), weights[known][back]);
}

/* The motion is a step ahead: u is value - change. */
static mixture mix(const sw_motion *motion, sw_time_form form) {
  static const double of_rate[3][3] = {{-0.5}, {-4.0 / 6, 1.0 / 6}, {-0.75, 4.0 / 12, -1.0 / 12}},
                      of_second_rate[3][3] = {{1}, {1}, {11.0 / 12, 2.0 / 12, -1.0 / 12}};
  mixture sum = {.power = form == SW_FORM_RELAXED ? 0 : SW_FORM_VALUE - (int)form};
  if (form == SW_FORM_INTEGRAL) {
    add(&sum, motion->integral, 0, 1);
    add(&sum, motion->integral, 1, motion->options.single);
    add_motion(&sum, motion, -0.5, 0.5 - (motion->options.scheme->order > 2) / 12.0);
  } else if (form == SW_FORM_RELAXED) {
    const sw_relaxation *law = &motion->space->attenuation->solids;
    for (int l = 0; l < law->count; l++)
      add(&sum, motion->relaxed, l, law->weights[l]);
  } else if (form == SW_FORM_VALUE) {
    add_motion(&sum, motion, 1, -1);
  } else {
    add_motion(&sum, motion, 0, form == SW_FORM_RATE);
    add_pushes(&sum, motion, form == SW_FORM_RATE ? of_rate : of_second_rate);
  }
  return sum;
}

/* A fluid is half a step further on. */
static mixture mix_in_fluid(const sw_motion *motion, sw_time_form form) {
  mixture sum = {.power = SW_FORM_VALUE - (int)form};
  if (form == SW_FORM_INTEGRAL) {
    add(&sum, motion->potential, 0, 1);
    return sum;
  }
  add_motion(&sum, motion, form == SW_FORM_VALUE, form == SW_FORM_VALUE ? -1.5 : 1);
  add(&sum, motion->pushes, 0, form == SW_FORM_VALUE ? 0.5 : -1);
  return sum;
}

static void sum_in_cell(const sw_motion *motion, const mixture *sum, sw_index cell,
                        double *unknowns) {
  const sw_layout *layout = motion->layout;
  int count = sw_cell_unknowns(motion->space, cell);
  int32_t place = layout->places[cell];
  double part[SW_MAX_CELL_UNKNOWNS],
      scale = sw_motion_true(motion, pow(motion->options.step, sum->power));
  memset(unknowns, 0, (size_t)count * sizeof *unknowns);
  for (int k = 0; k < sum->count; k++) {
    sw_lane_get(layout,
                sw_cell_data_part(sum->addends[k].field, place / layout->lanes,
                                  sum->addends[k].part * count),
                place % layout->lanes, count, part);
    cblas_daxpy(count, sum->addends[k].weight, part, 1, unknowns, 1);
  }
  cblas_dscal(count, scale, unknowns, 1);
}

void sw_form_in_cell(const sw_motion *motion, sw_time_form form, sw_index cell, double *unknowns) {
  mixture sum = motion->space->cells[cell].fluid ? mix_in_fluid(motion, form) : mix(motion, form);
  sum_in_cell(motion, &sum, cell, unknowns);
}

void sw_spectrum_in_cell(const sw_motion *motion, int number, bool imaginary, sw_index cell,
                         double *unknowns) {
  mixture sum = {.power = 1};
  add(&sum, motion->spectra, 2 * number + imaginary, (double)motion->options.spectra.stride);
  sum_in_cell(motion, &sum, cell, unknowns);
}

static void sum_in_batch(const sw_motion *motion, const mixture *sum, int32_t batch, void *out) {
  int count = motion->layout->batches[batch].unknowns;
  for (int k = 0; k < sum->count; k++) {
    const void *part =
        sw_cell_data_part(sum->addends[k].field, batch, sum->addends[k].part * count);
    motion->algebra->combine(count, out, k > 0, k > 0 ? out : part, sum->addends[k].weight, part);
  }
}

/* Plain leap-frog conserves the product of the integrals half a step before and after. */
typedef struct {
  const sw_motion *motion;
  mixture value;
  void *earlier;
  double span;  /* in steps, from the earlier integral to the later */
  double *sums; /* by batch */
} energy_pass;

static void sum_energy(void *context, int32_t batch, void *force) {
  const energy_pass *pass = context;
  const sw_motion *motion = pass->motion;
  const sw_batch_algebra *algebra = motion->algebra;
  int count = motion->layout->batches[batch].unknowns;
  void *own = sw_vector_batch(motion->layout, pass->earlier, batch);
  double sum = algebra->dot(count, force, own);
  sum_in_batch(motion, &pass->value, batch, own);
  pass->sums[batch] =
      sum + pass->span * algebra->dot(count, force, own) + algebra->dot(count, own, own);
}

bool sw_integral_energy(const sw_motion *motion, double *energy, sw_error *error) {
  const sw_layout *layout = motion->layout;
  energy_pass pass = {motion, mix(motion, SW_FORM_VALUE), sw_vector_create(motion->op, error),
                      !motion->filtered, sw_new(double, layout->batch_count, error)};
  sw_sweep *sweep =
      sw_comm_agree(motion->comm, error) ? sw_sweep_create(motion->op, 0, error) : NULL;
  mixture earlier = mix(motion, SW_FORM_INTEGRAL);
  add_motion(&earlier, motion, -pass.span / 2, pass.span / 2);
  *energy = 0;
  if (sweep && pass.sums) {
#pragma omp parallel for schedule(static)
    for (int32_t batch = 0; batch < layout->batch_count; batch++)
      sum_in_batch(motion, &earlier, batch, sw_vector_batch(layout, pass.earlier, batch));
    sw_sweep_run(sweep, pow(motion->options.step, 2), pass.earlier, NULL, sum_energy, &pass);
    for (int32_t batch = 0; batch < layout->batch_count; batch++)
      *energy += sw_motion_true(motion, sw_motion_true(motion, pass.sums[batch] / 2));
    sw_comm_reduce(motion->comm, SW_SUM, energy, 1);
  }
  sw_sweep_free(sweep);
  free(pass.earlier);
  free(pass.sums);
  return !sw_failed(error);
}
