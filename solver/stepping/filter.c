/* Unrolled, the recursion for K_l is 2^depth sweeps in the order of a binary counter. Sweep number
 * n has the stage depth - ctz(n), and covers the cells that many levels up with their neighbours.
 * The set bits of n are the stages whose vectors hold unfinished sums. Everything between two
 * sweeps is local, so each batch's sink does it at once, up to the next sweep that covers it. */
#include "solver/stepping/filter.h"

#include "kernels/operator/vector.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  sw_sweep *sweep;
  int32_t first_swept;    /* batch */
  int32_t first_selected; /* before it, the stage's input stays zero */
  double weight;          /* 1 / (12·3^l) */
  void *vector;           /* its input, and then its sum; only the part in `memory` exists */
  void *memory;
} stage;

struct sw_filter {
  const sw_layout *layout;
  const sw_batch_algebra *algebra;
  int depth, common_depth;
  stage stages[SW_MAX_TIERS / 2]; /* [depth + 1] */
};

typedef struct {
  const sw_filter *filter;
  const sw_filter_sinks *sinks;
  unsigned number;
  bool inner; /* it ends midway */
} pass;

double sw_filter_limit(int level) {
  return 4 * pow(3, level);
}

static int finest_level(const sw_operator *op) {
  const sw_layout *layout = sw_operator_layout(op);
  int64_t tier = 0;
  while (layout->first_batch[tier + 1] < layout->batch_count)
    tier++;
  sw_comm_reduce_integers(sw_operator_space(op)->mesh->comm, SW_MAX, &tier, 1);
  return (int)tier / 2;
}

/* Allocates the stage's vector from a batch on. */
static void allocate_tail(stage *own, const sw_layout *layout, int32_t first, sw_error *error) {
  int64_t start = 0;
  if (first > 0) {
    const sw_batch *before = &layout->batches[first - 1];
    start = before->offset + (int64_t)before->unknowns * layout->lanes;
  }
  own->memory = sw_alloc_aligned(layout->length - start, layout->scalar_size, error);
  if (own->memory)
    own->vector = (char *)own->memory - (size_t)start * layout->scalar_size;
}

static bool plan_stages(sw_filter *filter, const sw_operator *op, int level, sw_error *error) {
  const sw_layout *layout = filter->layout;
  for (int k = 0; k <= filter->depth; k++) {
    stage *own = &filter->stages[k];
    int above = k > filter->common_depth ? k - filter->common_depth : 0;
    int selected = sw_filter_tier(level + above, false);
    int swept = above > 0 ? selected - 1 : selected;
    own->first_selected = layout->first_batch[selected];
    own->first_swept = layout->first_batch[swept];
    own->weight = 1 / sw_filter_limit(level + k);
    own->sweep = sw_sweep_create_wide(op, swept, selected, error);
    if (!own->sweep)
      return false;
  }
  /* Stage 0 has the caller's input, and keeps sums only where stage 1 follows. */
  for (int k = 0; filter->depth > 0 && k <= filter->depth; k++)
    allocate_tail(&filter->stages[k], layout, filter->stages[k > 0 ? k : 1].first_swept, error);
  return sw_comm_agree(sw_operator_space(op)->mesh->comm, error);
}

sw_filter *sw_filter_create(const sw_operator *op, int level, int common_depth, sw_error *error) {
  int depth = common_depth + finest_level(op) - level;
  sw_filter *filter = sw_new(sw_filter, 1, error);
  bool ok = sw_comm_agree(sw_operator_space(op)->mesh->comm, error) && filter;
  if (ok) {
    filter->layout = sw_operator_layout(op);
    filter->algebra = sw_operator_algebra(op);
    filter->depth = depth;
    filter->common_depth = common_depth;
    ok = plan_stages(filter, op, level, error);
  }
  if (ok)
    return filter;
  sw_filter_free(filter);
  return NULL;
}

void sw_filter_free(sw_filter *filter) {
  if (!filter)
    return;
  for (int k = 0; k <= filter->depth; k++) {
    sw_sweep_free(filter->stages[k].sweep);
    free(filter->stages[k].memory);
  }
  free(filter);
}

void sw_filter_also_fetch(sw_filter *filter, const sw_cell_data *data) {
  sw_sweep_also_fetch(filter->stages[0].sweep, data);
}

int sw_filter_depth(const sw_filter *filter) {
  return filter->depth;
}

static int stage_of(const sw_filter *filter, unsigned number) {
  return filter->depth - __builtin_ctz(number | 1U << filter->depth);
}

static void *part(const sw_filter *filter, int k, int32_t batch) {
  return sw_vector_batch(filter->layout, filter->stages[k].vector, batch);
}

static void start_stage(const pass *now, int k, int32_t batch, void *sum) {
  const sw_filter *filter = now->filter;
  const sw_filter_sinks *sinks = now->sinks;
  void *input = part(filter, k, batch);
  const void *source = k == 1 && sinks->midway ? sinks->midway(sinks->context, batch, sum) : sum;
  filter->algebra->combine(filter->layout->batches[batch].unknowns, input, filter->stages[k].weight,
                           source, 0, source);
  bool early = k > 1 && now->number < 1U << (filter->depth - 1);
  if (sinks->shift && (early || !sinks->midway))
    sinks->shift(sinks->context, batch, input);
}

static void carry(void *context, int32_t batch, void *result) {
  const pass *now = context;
  const sw_filter *filter = now->filter;
  const sw_filter_sinks *sinks = now->sinks;
  const sw_batch_algebra *algebra = filter->algebra;
  int count = filter->layout->batches[batch].unknowns;
  if (now->number == 0 && sinks->load)
    sinks->load(sinks->context, batch, result);

  int reach = 0; /* the last stage that covers this batch */
  while (reach < filter->depth && batch >= filter->stages[reach + 1].first_swept)
    reach++;
  unsigned next = now->number + (1U << (filter->depth - reach));
  int from = stage_of(filter, now->number), to = stage_of(filter, next);
  for (int k = from - 1; k > to; k--)
    algebra->combine(count, result, 1, result, 1, part(filter, k, batch));
  /* With one stage, its input is the sum, which need not be kept twice. */
  bool lean = filter->depth == 1 && filter->common_depth == 1 && !sinks->midway;
  if (to == 0) {
    if (from > 0)
      algebra->combine(count, result, 1, result, lean ? 1 / filter->stages[1].weight : 1,
                       part(filter, lean, batch));
    sinks->finish(sinks->context, batch, result);
    return;
  }

  void *sum = lean ? result : part(filter, stage_of(filter, next & (next - 1)), batch);
  if (from > to)
    algebra->combine(count, sum, 1, sum, 1, result);
  else if (!lean)
    algebra->combine(count, sum, 1, result, 0, result);
  if (to == 1 && now->inner)
    sinks->finish(sinks->context, batch, sum);
  else if (batch >= filter->stages[to].first_selected)
    start_stage(now, to, batch, sum);
}

static void run_sweeps(pass now, double step, void *input, const void *upcoming) {
  const sw_filter *filter = now.filter;
  double scale = -step * step;
  sw_sweep_run(filter->stages[0].sweep, scale, input, upcoming, carry, &now);
  for (now.number = 1; now.number < 1U << (filter->depth - now.inner); now.number++) {
    const stage *own = &filter->stages[stage_of(filter, now.number)];
    /* The last sweep of a stage finishes the batches that no later stage covers. */
    bool finishes = (now.number | (now.number - 1)) + 1 == 1U << filter->depth;
    sw_sweep_run(own->sweep, scale, own->vector, finishes ? upcoming : NULL, carry, &now);
  }
}

void sw_filter_run(sw_filter *filter, double step, void *input, const void *upcoming,
                   const sw_filter_sinks *sinks) {
  if (filter->depth == 0 && !sinks->load)
    sw_sweep_run(filter->stages[0].sweep, -step * step, input, upcoming, sinks->finish,
                 sinks->context);
  else
    run_sweeps((pass){filter, sinks, 0, false}, step, input, upcoming);
}

void sw_filter_run_inner(sw_filter *filter, double step, void *input, sw_sink *sink,
                         void *context) {
  sw_filter_sinks sinks = {.finish = sink, .context = context};
  run_sweeps((pass){filter, &sinks, 0, true}, step, input, NULL);
}

const void *sw_filter_midway(const sw_filter *filter, int32_t batch) {
  return part(filter, 0, batch);
}

void sw_filter_run_plain(sw_filter *filter, double step, void *input, sw_sink *sink,
                         void *context) {
  sw_sweep_run(filter->stages[0].sweep, -step * step, input, NULL, sink, context);
}
