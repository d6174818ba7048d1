#include "kernels/operator/sweep.h"

#include "kernels/operator/ghosts.h"
#include "kernels/operator/schedule.h"
#include "kernels/operator/vector.h"
#include "kernels/support/denormals.h"
#include "kernels/support/memory.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* A thread's buffers, each large enough for any kernel. */
enum { SCRATCH, RESULT, SEAM_SLOTS, TURNED = SEAM_SLOTS + 2, BUFFER_COUNT };

enum { TASKS_BETWEEN_POLLS = 64, DATA_LOOKAHEAD = 2, PLAN_LOOKAHEAD = 6, MOST_FETCHED = 8 };

/* Less than this stays in the cache from one sweep to the next. */
enum { LEAST_BYTES_TO_PREFETCH = 2 << 20 };

struct sw_sweep {
  const sw_operator *op;
  int first_input_tier;
  bool prefetches;
  int fetched_count;
  const sw_cell_data *fetched[MOST_FETCHED];
  sw_schedule schedule;
  sw_ghosts *ghosts; /* null if this rank has none */
  void *seam_results;
  char *buffers; /* [thread][BUFFER_COUNT][buffer_bytes] */
  size_t buffer_bytes;
};

/* One thread's view of one run. */
typedef struct {
  const sw_sweep *sweep;
  double scale;
  void *input;
  const void *upcoming;
  sw_sink *sink;
  void *context;
  char *buffers;
  sw_fetch_queue *queue;
} pass;

static void *buffer(const pass *p, int which) {
  return p->buffers + (size_t)which * p->sweep->buffer_bytes;
}

static sw_task task_for(const pass *p, int32_t batch) {
  const sw_operator *op = p->sweep->op;
  sw_task task = sw_batch_task(op, batch);
  task.scratch = buffer(p, SCRATCH);
  task.scale = p->scale;
  task.queue = p->queue;
  if (batch < op->cell_batch_count) {
    task.input = sw_vector_batch(&op->layout, p->input, batch);
    task.slots = p->sweep->schedule.slots;
    task.slot = task.slots[batch];
    task.result = buffer(p, RESULT);
  }
  return task;
}

/* to[lane] += from[lane'], over `count` unknowns, where both point at their own lane. */
static void add_lane(const sw_layout *layout, int count, const void *from, int64_t from_offset,
                     void *to, int to_offset) {
  int lanes = layout->lanes;
  if (layout->precision == SW_SINGLE)
    for (int i = 0; i < count * lanes; i += lanes)
      ((float *)to)[to_offset + i] += ((const float *)from)[from_offset + i];
  else
    for (int i = 0; i < count * lanes; i += lanes)
      ((double *)to)[to_offset + i] += ((const double *)from)[from_offset + i];
}

static void gather_cells(const pass *p, int32_t seam_batch, void *gathered) {
  const sw_operator *op = p->sweep->op;
  const sw_layout *layout = &op->layout;
  const sw_batch *half = &layout->batches[seam_batch];
  memset(gathered, 0, (size_t)half->unknowns * sw_row_bytes(op));
  for (int lane = 0; lane < half->cell_count; lane++) {
    int32_t place = layout->places[layout->cells[seam_batch * layout->lanes + lane]];
    int32_t batch = place / layout->lanes;
    if (op->plans[batch].tier >= p->sweep->first_input_tier)
      add_lane(layout, half->unknowns, p->input,
               layout->batches[batch].offset + place % layout->lanes, gathered, lane);
  }
}

/* The other side's records, with their components in the frame of `side`. */
static void *records_across(const pass *p, const sw_seam *seam, const sw_kernel *kernel, int side) {
  const sw_operator *op = p->sweep->op;
  char *records = buffer(p, SEAM_SLOTS + 1 - side);
  double turn[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
  if (!sw_face_turn(op->space, seam->face, turn))
    return records;
  int count = kernel->slot_size / kernel->components;
  size_t bytes = (size_t)count * sw_row_bytes(op);
  size_t m = (size_t)kernel->components;
  char *turned = memset(buffer(p, TURNED), 0, m * bytes);
  for (size_t a = 0; a < m; a++)
    for (size_t b = 0; b < m; b++)
      op->backend->algebra->combine(count, turned + a * bytes, 1, turned + a * bytes,
                                    turn[side ? b * m + a : a * m + b], records + b * bytes);
  return turned;
}

static void run_seam(const pass *p, int32_t seam) {
  const sw_operator *op = p->sweep->op;
  int32_t first = op->cell_batch_count + 2 * seam;
  sw_task tasks[2];
  for (int side = 0; side < 2; side++) {
    gather_cells(p, first + side, buffer(p, RESULT));
    tasks[side] = task_for(p, first + side);
    tasks[side].input = buffer(p, RESULT);
    tasks[side].slot = buffer(p, SEAM_SLOTS + side);
    tasks[side].kernel->publish(&tasks[side]);
  }
  for (int side = 0; side < 2; side++) {
    void *other = records_across(p, &op->seams[seam], tasks[side].kernel, side);
    sw_task task = tasks[side];
    task.slots = &other;
    task.result = sw_vector_batch(&op->layout, p->sweep->seam_results, first + side);
    task.kernel->finish(&task);
  }
}

static void publish(const pass *p, int32_t batch) {
  sw_task task = task_for(p, batch);
  task.kernel->publish(&task);
}

static void finish(const pass *p, int32_t batch) {
  const sw_operator *op = p->sweep->op;
  sw_task task = task_for(p, batch);
  task.kernel->finish(&task);
  for (int64_t k = op->first_addition[batch]; k < op->first_addition[batch + 1]; k++)
    add_lane(&op->layout, op->layout.batches[batch].unknowns, p->sweep->seam_results,
             op->additions[k].offset, task.result, op->additions[k].lane);
  p->sink(p->context, batch, task.result);
}

/* Queues what a task will stream from memory. Slots are left out: most are in the cache, and
 * asking for them costs more than it saves. */
static void queue_data(const pass *p, int32_t task) {
  const sw_operator *op = p->sweep->op;
  int32_t batch = task / 2;
  const sw_kernel *kernel = sw_batch_kernel(op, batch);
  size_t bytes = sw_row_bytes(op);
  size_t batch_bytes = (size_t)op->layout.batches[batch].unknowns * bytes;
  int coefficients = task % 2 ? kernel->coefficient_count : kernel->published_count;
  sw_fetch_later(p->queue, sw_batch_task(op, batch).coefficients, (size_t)coefficients * bytes);
  sw_fetch_later(p->queue, sw_vector_batch(&op->layout, p->input, batch), batch_bytes);
  if (task % 2 && p->upcoming)
    sw_fetch_later(p->queue, sw_vector_batch(&op->layout, p->upcoming, batch), batch_bytes);
  for (int k = 0; task % 2 && k < p->sweep->fetched_count; k++) {
    const sw_cell_data *data = p->sweep->fetched[k];
    sw_fetch_later(p->queue, sw_vector_batch(&data->layout, data->vector, batch),
                   (size_t)data->layout.batches[batch].unknowns * bytes);
  }
}

static void run_tasks(const pass *p, const sw_list *tasks, bool polls) {
  const sw_operator *op = p->sweep->op;
  for (int64_t i = 0; i < tasks->count; i++) {
    if (polls && i % TASKS_BETWEEN_POLLS == 0)
      sw_ghosts_poll(p->sweep->ghosts);
    if (p->sweep->prefetches && i + PLAN_LOOKAHEAD < tasks->count) {
      int32_t later = tasks->items[i + PLAN_LOOKAHEAD] / 2;
      __builtin_prefetch(&op->plans[later]);
      __builtin_prefetch(&op->layout.batches[later]);
      __builtin_prefetch(&p->sweep->schedule.slots[later]);
      queue_data(p, tasks->items[i + DATA_LOOKAHEAD]);
      sw_fetch_spread(p->queue, sw_batch_kernel(op, tasks->items[i] / 2)->pauses);
    }
    if (tasks->items[i] % 2)
      finish(p, tasks->items[i] / 2);
    else
      publish(p, tasks->items[i] / 2);
  }
}

static void wait_for_all(int team) {
  if (team > 1) {
#pragma omp barrier
  }
}

/* OpenMP may grant fewer threads than were planned for; each then takes several shares. */
static void run_thread(pass p, int thread, int team) {
  const sw_sweep *sweep = p.sweep;
  const sw_schedule *schedule = &sweep->schedule;
  sw_float_mode mode = sw_flush_denormals();
  sw_fetch_queue queue;
  queue.head = queue.tail = queue.pace = 0;
  p.queue = &queue;
  p.buffers = sweep->buffers + (size_t)thread * BUFFER_COUNT * sweep->buffer_bytes;
  for (int phase = 0; phase < (sweep->ghosts ? SW_PHASES : 1); phase++) {
    if (phase == SW_OUTER) {
      if (thread == 0)
        sw_ghosts_end(sweep->ghosts);
      wait_for_all(team);
    }
    const sw_list *ahead = &schedule->ahead[phase];
    const sw_list *seams = &schedule->seams[phase];
    for (int64_t i = ahead->count * thread / team; i < ahead->count * (thread + 1) / team; i++)
      publish(&p, ahead->items[i]);
    for (int64_t i = thread; i < seams->count; i += team)
      run_seam(&p, seams->items[i]);
    wait_for_all(team);
    for (int share = thread; share < schedule->thread_count; share += team)
      run_tasks(&p, &schedule->tasks[phase * schedule->thread_count + share],
                sweep->ghosts && phase == SW_INNER && thread == 0);
  }
  sw_restore_float_mode(mode);
}

void sw_sweep_run(sw_sweep *sweep, double scale, void *input, const void *upcoming, sw_sink *sink,
                  void *context) {
  pass p = {sweep, scale * sweep->op->unit, input, upcoming, sink, context, NULL, NULL};
  if (sweep->ghosts)
    sw_ghosts_begin(sweep->ghosts, input);
  if (sweep->schedule.thread_count == 1) {
    run_thread(p, 0, 1);
    return;
  }
#pragma omp parallel num_threads(sweep->schedule.thread_count)
  run_thread(p, omp_get_thread_num(), omp_get_num_threads());
}

typedef struct {
  const sw_operator *op;
  void *output;
} copy_job;

static void copy_result(void *context, int32_t batch, void *result) {
  const copy_job *job = context;
  const sw_layout *layout = &job->op->layout;
  memcpy(sw_vector_batch(layout, job->output, batch), result,
         (size_t)layout->batches[batch].unknowns * sw_row_bytes(job->op));
}

void sw_sweep_apply(sw_sweep *sweep, double scale, void *input, void *output) {
  sw_sweep_run(sweep, scale, input, output, copy_result, &(copy_job){sweep->op, output});
}

static bool prepare(sw_sweep *sweep, int first_tier, sw_error *error) {
  const sw_operator *op = sweep->op;
  if (!sw_schedule_init(&sweep->schedule, op, first_tier, sweep->first_input_tier, error))
    return false;
  double bytes = 0;
  for (int32_t batch = op->layout.first_batch[first_tier]; batch < op->layout.batch_count; batch++)
    bytes += (double)(op->layout.batches[batch].unknowns +
                      sw_batch_kernel(op, batch)->coefficient_count) *
             (double)sw_row_bytes(op);
  sweep->prefetches = bytes > LEAST_BYTES_TO_PREFETCH;
  int vectors = 0;
  for (int32_t i = 0; i < op->kinds.count; i++)
    if (vectors < op->kernels[i].scratch_size)
      vectors = op->kernels[i].scratch_size;
  sweep->buffer_bytes = (size_t)(vectors | 1) * sw_row_bytes(op);
  sweep->buffers =
      sw_alloc_aligned(sweep->schedule.thread_count * BUFFER_COUNT, sweep->buffer_bytes, error);
  sweep->seam_results = sw_alloc_aligned(op->seam_length, op->layout.scalar_size, error);
  if (op->space->mesh->link_count)
    sweep->ghosts = sw_ghosts_create(op, NULL, sweep->first_input_tier, error);
  return !sw_failed(error);
}

sw_sweep *sw_sweep_create_wide(const sw_operator *op, int first_tier, int first_input_tier,
                               sw_error *error) {
  sw_sweep *sweep = sw_new(sw_sweep, 1, error);
  if (sweep) {
    sweep->op = op;
    sweep->first_input_tier = first_input_tier;
    prepare(sweep, first_tier, error);
  }
  if (sw_comm_agree(op->space->mesh->comm, error))
    return sweep;
  sw_sweep_free(sweep);
  return NULL;
}

sw_sweep *sw_sweep_create(const sw_operator *op, int first_tier, sw_error *error) {
  return sw_sweep_create_wide(op, first_tier, first_tier, error);
}

void sw_sweep_also_fetch(sw_sweep *sweep, const sw_cell_data *data) {
  if (data && sweep->fetched_count < MOST_FETCHED)
    sweep->fetched[sweep->fetched_count++] = data;
}

void sw_sweep_free(sw_sweep *sweep) {
  if (!sweep)
    return;
  sw_schedule_clear(&sweep->schedule);
  sw_ghosts_free(sweep->ghosts);
  free(sweep->seam_results);
  free(sweep->buffers);
  free(sweep);
}
