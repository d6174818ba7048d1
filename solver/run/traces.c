#include "solver/run/traces.h"

#include "io/output/trace_reader.h"
#include "kernels/support/memory.h"
#include "solver/simulation/interpolation.h"

#include <stdlib.h>
#include <string.h>

static sw_receiver_set describe_receivers(const sw_problem *problem, sw_error *error) {
  const sw_model *model = problem->model;
  int count = model->receiver_count;
  const char **names = sw_new(const char *, count, error);
  double(*points)[3] = sw_alloc(count, sizeof *points, error);
  int32_t *lines = sw_new(int32_t, count, error);
  int32_t *afloat = sw_new(int32_t, count, error);
  int32_t line_count = 0;
  for (int r = 0; r < count && !sw_failed(error); r++) {
    const sw_receiver *receiver = &model->receivers[r];
    names[r] = receiver->name;
    memcpy(points[r], receiver->at, sizeof *points);
    int point = model->source_count + r;
    afloat[r] =
        problem->phases && problem->fluid_hits[point] == problem->locations->points[point].total;
    const char *previous = r > 0 ? receiver[-1].line : NULL;
    if (receiver->line)
      lines[r] = previous && strcmp(previous, receiver->line) == 0 ? line_count : ++line_count;
  }
  return (sw_receiver_set){problem->mesh->dimension,
                           sw_model_row(model, problem->mesh->dimension),
                           names,
                           (const double(*)[3])points,
                           lines,
                           afloat};
}

static int64_t row_length(const sw_traces *traces) {
  return traces->receivers.row.length;
}

sw_traces *sw_traces_create(const sw_problem *problem, double step, double interval,
                            sw_error *error) {
  sw_traces *traces = sw_new(sw_traces, 1, error);
  if (!traces)
    return NULL;
  *traces = (sw_traces){
      .receivers = describe_receivers(problem, error), .step = step, .interval = interval};
  traces->state_count = 1 + SW_INTERPOLATION_STEPS * row_length(traces);
  traces->state = sw_new(double, traces->state_count, error);
  traces->row = sw_new(double, row_length(traces), error);
  if (!sw_failed(error))
    return traces;
  sw_traces_free(traces);
  return NULL;
}

void sw_traces_free(sw_traces *traces) {
  if (!traces)
    return;
  free((void *)traces->receivers.names);
  free((void *)traces->receivers.points);
  free((void *)traces->receivers.lines);
  free((void *)traces->receivers.afloat);
  free(traces->state);
  free(traces->row);
  free(traces);
}

int64_t sw_traces_rows(const sw_traces *traces, int64_t steps) {
  if (row_length(traces) == 0)
    return 0;
  if (traces->interval == 0)
    return steps + 1;
  return sw_multiples_until((double)steps * traces->step, traces->interval);
}

static double *row_of_step(const sw_traces *traces, int64_t step_index) {
  return &traces->state[1 + step_index % SW_INTERPOLATION_STEPS * row_length(traces)];
}

bool sw_traces_need_saving(const sw_traces *traces, int64_t step_index) {
  return traces->interval > 0 || step_index < traces->complete_step;
}

/* A run that kept no state wrote a row at each of its last steps. */
static void read_last_steps(sw_traces *traces, int64_t step_index, sw_output *output,
                            sw_error *error) {
  for (int64_t back = 0; back <= step_index && back < SW_INTERPOLATION_STEPS; back++) {
    const double *row = sw_output_trace_row(output, back, error);
    if (row)
      memcpy(row_of_step(traces, step_index - back), row + 1,
             (size_t)row_length(traces) * sizeof *row);
  }
}

bool sw_traces_resume(sw_traces *traces, int64_t step_index, const double *saved, sw_output *output,
                      sw_error *error) {
  if (saved) {
    memcpy(traces->state, saved, (size_t)traces->state_count * sizeof *saved);
    traces->complete_step = step_index + SW_INTERPOLATION_STEPS;
  } else {
    read_last_steps(traces, step_index, output, error);
  }
  /* New rows come after the checkpoint. But in the first steps, earlier ones may be held back. */
  int64_t next = sw_traces_rows(traces, step_index);
  if (step_index < SW_INTERPOLATION_STEPS - 1) {
    const double *last = sw_output_trace_row(output, 0, error);
    next = last
               ? sw_multiples_until(last[0], traces->interval > 0 ? traces->interval : traces->step)
               : 0;
  }
  traces->state[0] = (double)next;
  for (; traces->interval == 0 && next <= step_index && row_length(traces) > 0 && !sw_failed(error);
       next++)
    sw_output_traces(output, (double)next * traces->step, row_of_step(traces, next), error);
  return !sw_failed(error);
}

bool sw_traces_flush(sw_traces *traces, int64_t step_index, sw_output *output, sw_error *error) {
  int64_t length = row_length(traces);
  while (traces->interval > 0 && traces->state[0] < (double)sw_traces_rows(traces, step_index)) {
    double time = traces->state[0]++ * traces->interval;
    memset(traces->row, 0, (size_t)length * sizeof *traces->row);
    for (int64_t past = step_index; past >= 0 && past > step_index - SW_INTERPOLATION_STEPS;
         past--) {
      double weight = sw_step_weight(past, step_index, time / traces->step);
      const double *values = row_of_step(traces, past);
      for (int64_t i = 0; i < length; i++)
        traces->row[i] += weight * values[i];
    }
    if (!sw_output_traces(output, time, traces->row, error))
      return false;
  }
  return true;
}

bool sw_traces_record(sw_traces *traces, const sw_simulation *simulation, sw_output *output,
                      sw_error *error) {
  if (row_length(traces) == 0)
    return true;
  const sw_stepper_status *now = sw_simulation_status(simulation);
  double *row = row_of_step(traces, now->step_index);
  sw_simulation_row(simulation, row);
  if (traces->interval == 0)
    return sw_output_traces(output, now->time, row, error);
  return now->step_index < SW_INTERPOLATION_STEPS - 1 ||
         sw_traces_flush(traces, now->step_index, output, error);
}
