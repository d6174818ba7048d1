/* The search starts from hopeful thresholds and looks at each level, finest first. Where one is
 * unstable it promotes the cells to blame or, if those are many, lowers the level's threshold. Once
 * all pass the step is final, and the same loop runs on with checks that certify. */
#include "solver/stepping/local/search.h"

#include "kernels/support/memory.h"
#include "solver/stepping/limits.h"
#include "solver/stepping/local/grades.h"
#include "solver/stepping/local/level_check.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ROUNDS = 64, MOST_PROMOTIONS_IN_A_ROW = 5 };

/* Level 0 starts this many grades above the prediction: promotions mend the few that object. */
enum { FIRST_ALLOWANCE = 8 };

/* Shares of a level's limit. A glance must show `aim`, and cells are promoted for modes above
 * `blameless`. Beyond `gross`, the threshold itself is wrong. */
static const double blameless = 0.96, aim = 0.985, gross = 1.25;

static const double least_gain = 1.1;

typedef struct {
  const sw_levels_options *options;
  sw_grades *grades;
  sw_thresholds thresholds;
  sw_levels *levels;
  int room[SW_MAX_LEVELS];
  int promotions[SW_MAX_LEVELS]; /* rounds of them since the level's threshold last fell */
  bool *blamed;                  /* [owned_count] */
  int round;
  double sacrifice; /* how many times more work the absorbing boundary asks for */
  bool viable;      /* there are levels to check */
  bool settled;     /* the base still suits the thresholds */
  bool final;       /* the step */
} search;

/* Promotes the level's cells to blame, if they are few. */
static bool try_promotion(search *s, const sw_level_check *check, bool *promoted, sw_error *error) {
  const sw_mesh *mesh = s->grades->space->mesh;
  memset(s->blamed, 0, (size_t)mesh->owned_count * sizeof *s->blamed);
  if (!sw_level_blame(check, s->levels->levels, blameless, s->blamed, error))
    return false;
  int64_t count = 0;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    count += s->blamed[cell];
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &count, 1);
  *promoted = count > 0 && count <= 2 + s->levels->cells[check->level] / 50;
  return !*promoted ||
         sw_grades_promote(s->grades, &s->thresholds, s->levels->levels, s->blamed, error);
}

static bool mend_level(search *s, const sw_level_check *check, double largest, sw_error *error) {
  int level = check->level;
  bool promoted = false;
  if (largest < gross && s->promotions[level]++ < MOST_PROMOTIONS_IN_A_ROW &&
      !try_promotion(s, check, &promoted, error))
    return false;
  if (promoted)
    return true;
  int excess = (int)fmin(sw_grades_in(fmax(largest / aim, 1)), SW_GRADES_A_LEVEL / 2.0);
  s->thresholds.allowances[level] -= s->room[level] + excess + 1 + s->round / 4;
  s->promotions[level] = 0;
  s->settled = false;
  return true;
}

static bool check_levels(search *s, const sw_penalty *penalty, bool *all_passed, sw_error *error) {
  const sw_space *space = s->grades->space;
  sw_operator_options options = {
      .precision = SW_DOUBLE, .tiers = s->levels->tiers, .step = s->levels->step};
  sw_operator *op = sw_operator_create(space, penalty, &options, error);
  sw_coupling *coupling = op && space->has_shores ? sw_coupling_create(op, error) : NULL;
  bool ok = !sw_failed(error);
  *all_passed = true;
  for (int level = s->levels->count - 1; ok && level >= 0; level--) {
    /* A certificate needs a random start that the levels were not fitted to. */
    uint64_t seed = (uint64_t)s->round * SW_MAX_LEVELS + (uint64_t)level + 1;
    sw_level_check check = {op,
                            level,
                            s->levels->step / (s->final ? 1 : s->options->safety),
                            seed,
                            sw_relaxing_headroom(space, &sw_leapfrog, options.step),
                            coupling};
    sw_ritz ritz = {0};
    bool certifying = s->final && *all_passed, passed = false;
    ok = certifying ? sw_level_certify(&check, &ritz, &passed, error)
                    : sw_level_glance(&check, &ritz, error);
    /* A finer level's failure shows as negative eigenvalues, which soon drown all else. */
    if (!ok || (!*all_passed && ritz.smallest < -1))
      break;
    if (certifying ? passed : ritz.largest <= aim)
      continue;
    *all_passed = false;
    ok = mend_level(s, &check, ritz.largest, error);
  }
  sw_coupling_free(coupling);
  sw_operator_free(op);
  return ok;
}

/* Makes levels for the present thresholds, unless they would not pay. A step set by hand needs its
 * levels either way. */
static bool propose(search *s, sw_error *error) {
  const sw_levels_options *options = s->options;
  sw_levels *levels = s->levels;
  if (!s->final && (!s->settled || sw_grades_strand_layer(s->grades, &s->thresholds))) {
    s->sacrifice = sw_grades_optimise(
        s->grades, options->longest_step > 0 ? options->longest_step / options->safety : INFINITY,
        &s->thresholds);
    levels->step = options->safety * sw_grades_step(s->grades, s->thresholds.base);
    s->settled = true;
  }
  double work = sw_grades_work(s->grades, &s->thresholds);
  if (!s->final || options->step_by_hand > 0)
    levels->gain = (double)s->grades->reached[0] / work * levels->step / options->global_step;
  if (isfinite(work) && !sw_grades_assign(s->grades, &s->thresholds, levels, s->room, error))
    return false;
  s->viable = isfinite(work) && !sw_grades_strand_layer(s->grades, &s->thresholds) &&
              (options->step_by_hand > 0 || (levels->count > 1 && levels->gain >= least_gain));
  return true;
}

static void settle_step(search *s) {
  const sw_levels_options *options = s->options;
  double step = s->levels->step;
  if (options->end > 0)
    step = options->end / ceil(options->end / step);
  s->levels->step = options->resumed_step > 0 ? options->resumed_step : step;
  s->final = true;
}

static bool begin(search *s, const sw_space *space, const sw_bound *bound, sw_error *error) {
  s->levels = sw_new(sw_levels, 1, error);
  s->blamed = sw_new(bool, space->mesh->owned_count, error);
  if (s->levels) {
    s->levels->levels = sw_new(uint8_t, space->mesh->cell_count, error);
    s->levels->tiers = sw_new(uint8_t, space->mesh->cell_count, error);
  }
  if (!sw_comm_agree(space->mesh->comm, error) || !s->levels ||
      !(s->grades = sw_grades_create(space, bound, error)))
    return false;
  double by_hand = s->options->step_by_hand;
  if (by_hand > 0 && by_hand <= sw_leapfrog_limit(bound->eigenvalue))
    return true;
  if (by_hand > 0) {
    double base = floor(sw_grades_in(4 / (by_hand * by_hand) / s->grades->lowest));
    s->thresholds.base = (int)fmax(-SW_GRADE_COUNT, fmin(base, 2 * SW_GRADE_COUNT));
    s->levels->step = by_hand;
    s->final = true;
  }
  return propose(s, error);
}

static sw_levels *conclude(search *s, bool ok) {
  sw_grades_free(s->grades);
  free(s->blamed);
  if (ok && (!s->viable || s->levels->count == 1)) {
    s->levels->count = 1;
    s->levels->gain = 1;
  }
  if (ok)
    return s->levels;
  sw_levels_free(s->levels);
  return NULL;
}

sw_levels *sw_levels_predict(const sw_space *space, const sw_bound *bound,
                             const sw_levels_options *options, sw_error *error) {
  search s = {.options = options};
  bool ok = begin(&s, space, bound, error);
  if (ok && s.viable && !s.final)
    settle_step(&s);
  return conclude(&s, ok);
}

static void warn_of_absorbing_cells(const search *s, const sw_observer *observer) {
  const char *mend = "Make the cells there larger, or use a sponge in place of that boundary";
  if (s->grades->space->mesh->layer.cell_count > 0) {
    if (s->sacrifice > 1.25)
      sw_warn(observer,
              "local steps would gain %.2g times more if the layer beyond the open sides did not "
              "have to take the coarse step. Make the cells on those sides larger",
              s->sacrifice);
    if (s->options->step_by_hand > 0 && sw_grades_strand_layer(s->grades, &s->thresholds))
      sw_warn(observer, "this step is too long for the matched layer, which takes no local steps. "
                        "Leave the step to sipwave");
    return;
  }
  if (s->sacrifice > 1.25)
    sw_warn(observer,
            "local steps would gain %.2g times more if the absorbing boundary had no small cells, "
            "which would reflect in a fine level. %s",
            s->sacrifice, mend);
  if (s->viable && s->options->step_by_hand > 0 && sw_grades_reflect(s->grades, &s->thresholds))
    sw_warn(observer,
            "this step puts the absorbing boundary in fine levels, where it reflects. %s, or "
            "leave the step to sipwave",
            mend);
}

sw_levels *sw_levels_choose(const sw_space *space, const sw_penalty *penalty, const sw_bound *bound,
                            const sw_levels_options *options, const sw_observer *observer,
                            sw_error *error) {
  search s = {.options = options, .thresholds.allowances = {FIRST_ALLOWANCE}};
  bool ok = begin(&s, space, bound, error), passed = false;
  for (; ok && s.viable && s.round < MOST_ROUNDS; s.round++) {
    sw_progress(observer, "local steps", s.round / (s.round + 3.0));
    ok = check_levels(&s, penalty, &passed, error);
    if (passed && s.final)
      break;
    if (passed)
      settle_step(&s);
    else
      ok = ok && propose(&s, error);
    passed = false;
  }
  sw_progress(observer, "local steps", 1);
  s.viable &= passed;
  if (ok)
    warn_of_absorbing_cells(&s, observer);
  return conclude(&s, ok);
}
