#include "kernels/operator/schedule.h"

#include "kernels/operator/cost.h"
#include "kernels/support/memory.h"

#include <omp.h>
#include <stdlib.h>

enum { MAX_READS = 1 + SW_MAX_SIDES * (SW_MAX_LANES + 1), UNREAD = -1, SHARED = -2 };

/* With less than this much work, about 10 µs, a thread costs more than it saves. */
static const double least_cost_a_thread = 500;

typedef struct {
  uint64_t position;
  int32_t batch;
  int32_t segment; /* phase·thread_count + thread */
} job;

typedef struct {
  const sw_operator *op;
  sw_schedule *schedule;
  int first_tier, first_input_tier;
  job *jobs;
  int32_t job_count;
  int32_t *segments;   /* [cell_batch_count]: the one that reads a batch, UNREAD or SHARED */
  int32_t *reads_left; /* [cell_batch_count] */
  int64_t *offsets;    /* [cell_batch_count]: of its slot, in vectors; 0 is the zero slot */
  int64_t memory;      /* in vectors */
} planner;

static bool append(sw_list *list, int32_t item, sw_error *error) {
  if (!sw_reserve(&list->items, &list->capacity, list->count + 1, sizeof item, error))
    return false;
  list->items[list->count++] = item;
  return true;
}

static bool has_input(const planner *p, int32_t batch) {
  return p->op->plans[batch].tier >= p->first_input_tier && !p->op->plans[batch].idle;
}

/* The batches with input whose slots a batch reads, itself first, and with repeats. */
static int batches_read(const planner *p, int32_t batch, int32_t *reads) {
  sw_task task = sw_batch_task(p->op, batch);
  int count = 0;
  reads[count] = batch;
  count += has_input(p, batch);
  bool simplex = sw_of_simplices(task.kernel->family);
  for (int side = 0; side < task.kernel->side_count; side++)
    for (int i = 0; i < (simplex ? p->op->layout.lanes : task.source_counts[side]); i++) {
      reads[count] = simplex ? task.neighbours++->batch : task.sources++->batch;
      count += has_input(p, reads[count]);
    }
  return count;
}

static int phase_of(const sw_operator *op, int32_t batch) {
  const sw_mesh *mesh = op->space->mesh;
  for (int lane = 0; mesh->link_count && lane < op->layout.batches[batch].cell_count; lane++) {
    sw_index cell = op->layout.cells[batch * op->layout.lanes + lane];
    for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++)
      if (sw_face_has_ghost(mesh, mesh->cell_faces[k].face))
        return SW_OUTER;
  }
  return SW_INNER;
}

static int by_phase_and_position(const void *first, const void *second) {
  const job *a = first;
  const job *b = second;
  if (a->segment != b->segment)
    return a->segment - b->segment;
  if (a->position != b->position)
    return a->position < b->position ? -1 : 1;
  return a->batch - b->batch;
}

static double job_cost(const planner *p, const job *j) {
  return sw_kernel_cost(sw_batch_kernel(p->op, j->batch), sw_batch_kind(p->op, j->batch)->shape);
}

/* Orders the jobs, and cuts each phase into a run of equal cost for each thread. */
static void divide_jobs(planner *p) {
  const sw_operator *op = p->op;
  double costs[SW_PHASES] = {0};
  for (int32_t batch = op->layout.first_batch[p->first_tier]; batch < op->layout.batch_count;
       batch++)
    if (!op->plans[batch].idle)
      p->jobs[p->job_count++] = (job){op->plans[batch].position, batch, SW_INNER};
  qsort(p->jobs, (size_t)p->job_count, sizeof(job), by_phase_and_position);
  /* An eighth of the work hides the exchange. More would break up the curve, and keep more slots.
   */
  int32_t inner_left = op->space->mesh->link_count ? p->job_count / 8 : p->job_count;
  for (job *j = p->jobs; j < p->jobs + p->job_count; j++) {
    j->segment = inner_left > 0 ? phase_of(op, j->batch) : SW_OUTER;
    inner_left -= j->segment == SW_INNER;
    costs[j->segment] += job_cost(p, j);
  }
  qsort(p->jobs, (size_t)p->job_count, sizeof(job), by_phase_and_position);
  int threads = omp_get_max_threads();
  while (threads > 1 && costs[SW_INNER] + costs[SW_OUTER] < threads * least_cost_a_thread)
    threads--;
  p->schedule->thread_count = threads;
  double done[SW_PHASES] = {0};
  for (job *j = p->jobs; j < p->jobs + p->job_count; j++) {
    int phase = j->segment;
    j->segment = phase * threads + (int)(done[phase] / costs[phase] * threads);
    done[phase] += job_cost(p, j);
  }
}

static int64_t new_slot(planner *p, int32_t batch) {
  int64_t offset = p->memory;
  p->memory += sw_batch_kernel(p->op, batch)->slot_size | 1; /* odd, to spread over cache sets */
  return offset;
}

static bool plan_ahead(planner *p, sw_error *error) {
  const sw_operator *op = p->op;
  for (int32_t batch = 0; batch < op->cell_batch_count; batch++) {
    p->segments[batch] = UNREAD;
    if (p->memory < sw_batch_kernel(op, batch)->slot_size)
      p->memory = sw_batch_kernel(op, batch)->slot_size;
  }
  for (const job *j = p->jobs; j < p->jobs + p->job_count; j++) {
    int32_t reads[MAX_READS + 1];
    for (int i = batches_read(p, j->batch, reads) - 1; i >= 0; i--) {
      int32_t *segment = &p->segments[reads[i]];
      bool alone = *segment == UNREAD || *segment == j->segment;
      *segment = alone && reads[i] < op->layout.batch_count ? j->segment : SHARED;
      p->reads_left[reads[i]]++;
    }
  }
  for (int32_t batch = 0; batch < op->cell_batch_count; batch++)
    if (p->segments[batch] == SHARED) {
      p->offsets[batch] = new_slot(p, batch);
      append(&p->schedule->ahead[batch < op->layout.batch_count ? SW_INNER : SW_OUTER], batch,
             error);
    }
  for (int32_t seam = 0; seam < op->seam_count; seam++)
    if (op->seams[seam].tier >= p->first_input_tier &&
        !op->plans[op->cell_batch_count + 2 * seam].idle)
      append(&p->schedule->seams[op->seams[seam].has_ghosts ? SW_OUTER : SW_INNER], seam, error);
  return !sw_failed(error);
}

/* spent[kernel] stacks the batches whose slots are free again, the warmest on top. */
static void plan_job(planner *p, const job *j, sw_list *spent, sw_error *error) {
  sw_list *tasks = &p->schedule->tasks[j->segment];
  int32_t reads[MAX_READS + 1];
  int count = batches_read(p, j->batch, reads);
  for (int i = 0; i < count; i++)
    if (!p->offsets[reads[i]]) {
      sw_list *stack = &spent[p->op->plans[reads[i]].kernel];
      p->offsets[reads[i]] =
          stack->count ? p->offsets[stack->items[--stack->count]] : new_slot(p, reads[i]);
      append(tasks, 2 * reads[i], error);
    }
  append(tasks, 2 * j->batch + 1, error);
  for (int i = 0; i < count; i++)
    if (p->segments[reads[i]] != SHARED && --p->reads_left[reads[i]] == 0)
      append(&spent[p->op->plans[reads[i]].kernel], reads[i], error);
}

static bool plan_tasks(planner *p, sw_error *error) {
  int32_t kernel_count = p->op->kinds.count;
  sw_list *spent = sw_new(sw_list, kernel_count, error);
  p->schedule->tasks = sw_new(sw_list, SW_PHASES * p->schedule->thread_count, error);
  for (int32_t i = 0; !sw_failed(error) && i < p->job_count; i++) {
    if (i > 0 && p->jobs[i].segment != p->jobs[i - 1].segment)
      for (int32_t kernel = 0; kernel < kernel_count; kernel++)
        spent[kernel].count = 0;
    plan_job(p, &p->jobs[i], spent, error);
  }
  for (int32_t kernel = 0; spent && kernel < kernel_count; kernel++)
    free(spent[kernel].items);
  free(spent);
  return !sw_failed(error);
}

static bool place_slots(const planner *p, sw_error *error) {
  sw_schedule *schedule = p->schedule;
  size_t bytes = sw_row_bytes(p->op);
  schedule->slot_memory = sw_alloc_aligned(p->memory, bytes, error);
  schedule->slots = sw_new(void *, p->op->cell_batch_count, error);
  for (int32_t batch = 0; !sw_failed(error) && batch < p->op->cell_batch_count; batch++)
    schedule->slots[batch] = (char *)schedule->slot_memory + (size_t)p->offsets[batch] * bytes;
  return !sw_failed(error);
}

bool sw_schedule_init(sw_schedule *schedule, const sw_operator *op, int first_tier,
                      int first_input_tier, sw_error *error) {
  *schedule = (sw_schedule){0};
  planner p = {.op = op,
               .schedule = schedule,
               .first_tier = first_tier,
               .first_input_tier = first_input_tier};
  p.jobs = sw_new(job, op->layout.batch_count - op->layout.first_batch[first_tier], error);
  p.segments = sw_new(int32_t, op->cell_batch_count, error);
  p.reads_left = sw_new(int32_t, op->cell_batch_count, error);
  p.offsets = sw_new(int64_t, op->cell_batch_count, error);
  bool done = p.jobs && p.segments && p.reads_left && p.offsets;
  if (done)
    divide_jobs(&p);
  done = done && plan_ahead(&p, error) && plan_tasks(&p, error) && place_slots(&p, error);
  free(p.jobs);
  free(p.segments);
  free(p.reads_left);
  free(p.offsets);
  return done;
}

void sw_schedule_clear(sw_schedule *schedule) {
  for (int phase = 0; phase < SW_PHASES; phase++) {
    free(schedule->ahead[phase].items);
    free(schedule->seams[phase].items);
  }
  for (int i = 0; schedule->tasks && i < SW_PHASES * schedule->thread_count; i++)
    free(schedule->tasks[i].items);
  free(schedule->tasks);
  free(schedule->slots);
  free(schedule->slot_memory);
  *schedule = (sw_schedule){0};
}
