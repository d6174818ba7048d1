#include "estimators/spectrum.h"

#include "estimators/lanczos.h"
#include "kernels/operator/coupling.h"
#include "kernels/operator/sweep.h"

#include <math.h>

/* Lanczos iteration on B / bound. With shores, it is on (B + ω(R + Rᵀ)) / bound for ω² = bound,
 * whose largest eigenvalue is such a bound again, and a closer one. */
typedef struct {
  sw_sweep *sweep;
  double bound;
  bool alone; /* B, even if there are shores */
  sw_coupling *coupling;
  sw_ritz ritz, earlier; /* after the latest round of steps, and after the one before */
  int steps;
} iteration;

typedef bool finished_test(const iteration *it);

static void apply(void *context, void *input, void *output) {
  const iteration *it = context;
  sw_sweep_apply(it->sweep, 1 / it->bound, input, output);
  if (it->coupling)
    sw_coupling_add(it->coupling, 1 / sqrt(it->bound), input, output);
}

static bool iterate(iteration *it, const sw_operator *op, int most_steps, finished_test *finished,
                    const char *phase, const sw_observer *observer, sw_error *error) {
  it->sweep = sw_sweep_create(op, 0, error);
  if (it->sweep && !it->alone && sw_operator_space(op)->has_shores)
    it->coupling = sw_coupling_create(op, error);
  sw_symmetric_map map = {.op = op, .apply = apply, .context = it};
  sw_lanczos *lanczos = !sw_failed(error) ? sw_lanczos_create(&map, error) : NULL;
  bool ok = lanczos != NULL;
  for (bool done = false; ok && !done;) {
    int round = (int)fmin(10 + 0.1 * it->steps, most_steps - it->steps);
    it->earlier = it->ritz;
    ok = sw_lanczos_advance(lanczos, round, &it->ritz, error);
    it->steps += round;
    done = it->steps == most_steps || finished(it);
    sw_progress(observer, phase, done ? 1 : (double)it->steps / most_steps);
  }
  sw_lanczos_free(lanczos);
  sw_coupling_free(it->coupling);
  sw_sweep_free(it->sweep);
  return ok;
}

static int steps_for(const sw_operator *op, double share) {
  const sw_space *space = sw_operator_space(op); /* shores can double the spectrum's width */
  return sw_lanczos_steps(space->global_unknowns, space->has_shores ? share / 2 : share);
}

/* Sums differ by rounding from one partition to another; the leading bits do not. */
static double round_up(double value, int bits) {
  int exponent;
  double mantissa = frexp(value * (1 + 1e-11), &exponent);
  return ldexp(ceil(ldexp(mantissa, bits)), exponent - bits);
}

/* The bound lies above the spectrum, so a Ritz value near it is near the end too. */
static bool largest_found(const iteration *it) {
  double largest = it->ritz.largest;
  return largest > 1 - 1e-6 || (it->ritz.largest_residual < 1e-6 * largest &&
                                largest - it->earlier.largest < 1e-9 * largest);
}

bool sw_spectrum_largest(const sw_operator *op, double bound, const sw_observer *observer,
                         double *largest, sw_error *error) {
  iteration it = {.bound = bound};
  if (!iterate(&it, op, steps_for(op, 2e-6), largest_found, "true limit", observer, error))
    return false;
  *largest = fmin(bound, round_up(bound * it.ritz.largest, 28));
  return !sw_operator_space(op)->has_shores || *largest > (1 - 2e-6) * bound ||
         sw_spectrum_largest(op, *largest, observer, largest, error);
}

/* What the Ritz value may lack of the largest eigenvalue. It costs half as much of the step. */
static const double sharp_share = 0.01;

static bool bound_is_sharp(const iteration *it) {
  return it->ritz.largest >= 1 - sharp_share;
}

bool sw_spectrum_sharp(const sw_operator *op, double bound, const sw_observer *observer,
                       double *sharp, sw_error *error) {
  iteration it = {.bound = bound};
  if (!iterate(&it, op, steps_for(op, sharp_share), bound_is_sharp, "sharp step", observer, error))
    return false;
  *sharp = fmin(bound, round_up(bound * it.ritz.largest / (1 - sharp_share), 16));
  return true;
}

/* Beyond what rounding gives a semidefinite B. */
static bool is_indefinite(const iteration *it) {
  return it->ritz.smallest < -1e-11;
}

static bool growth_found(const iteration *it) {
  return is_indefinite(it) && it->ritz.smallest_residual < -0.01 * it->ritz.smallest;
}

bool sw_spectrum_ends(const sw_operator *op, double bound, const sw_observer *observer,
                      sw_ends *ends, sw_error *error) {
  iteration it = {.bound = bound, .alone = true};
  if (!iterate(&it, op, steps_for(op, 1e-3), growth_found, "checking the penalty", observer, error))
    return false;
  *ends = (sw_ends){bound * it.ritz.smallest, bound * it.ritz.largest, is_indefinite(&it)};
  return true;
}
