#include "kernels/physics/wall.h"

#include "kernels/support/nonnegative.h"

#include <complex.h>
#include <math.h>
#include <string.h>

/* The fit's points are the bands, the middles between them, and an octave beyond each end. */
enum { MOST_POINTS = 2 * SW_MAX_WALL_BANDS + 1, MOST = SW_MAX_FIT_UNKNOWNS };

/* Coefficients come with two decimals. */
static const double close_enough = 0.004;

typedef struct {
  int point_count, count;
  double omegas[MOST_POINTS], targets[MOST_POINTS], weights[MOST_POINTS];
  sw_branch shapes[MOST]; /* each peaks at 1; the first is the conductance */
  double amounts[MOST];
} fit;

double sw_random_incidence(double _Complex admittance) {
  double a = creal(admittance), b = fmax(fabs(cimag(admittance)), 1e-9 * a), square = a * a + b * b;
  if (!(a > 1e-12))
    return 0;
  if (square > 1e6) /* the terms below would cancel */
    return 8 * a / (3 * square);
  return 8 * a *
         (1 - a * log1p((1 + 2 * a) / square) + (a * a - b * b) / b * atan(b / (square + a)));
}

/* Of the two real admittances that absorb so much, the harder wall's. */
static double real_admittance(double absorption) {
  double ends[2] = {0, 0.638};
  for (int halving = 0; halving < 50; halving++) {
    double middle = (ends[0] + ends[1]) / 2;
    ends[sw_random_incidence(middle) > absorption] = middle;
  }
  return ends[0];
}

static void place_points(fit *f, const sw_wall *wall) {
  int last = wall->band_count - 1;
  f->point_count = 2 * wall->band_count + 1;
  for (int k = 0; k < f->point_count; k++) {
    int low = k > 0 ? (k - 1) / 2 : 0, high = k / 2 < last ? k / 2 : last;
    double beyond = k == 0 ? 0.5 : k == f->point_count - 1 ? 2 : 1;
    f->omegas[k] = 2 * M_PI * beyond * sqrt(wall->frequencies[low] * wall->frequencies[high]);
    f->targets[k] = fmin((wall->asked[low] + wall->asked[high]) / 2, SW_MOST_ABSORPTION);
    f->weights[k] = (k % 2 ? 1 : 0.08) / (f->targets[k] + 0.1);
  }
}

static void add_resonator(fit *f, double omega, double quality) {
  f->shapes[f->count++] = (sw_branch){quality / omega, 1, quality * omega};
}

static void choose_shapes(fit *f) {
  f->shapes[f->count++] = (sw_branch){.resistance = 1};
  for (int k = 1; k < f->point_count; k += 2) {
    double omega = f->omegas[k], octaves = log2(f->omegas[k + 1] / f->omegas[k - 1]);
    add_resonator(f, omega, 1 / octaves);
    add_resonator(f, omega, 3 / fmin(octaves, 1));
    if (k == 1 || f->point_count < 30)
      f->shapes[f->count++] = (sw_branch){1 / omega, 1, 0};
    if (k == f->point_count - 2 || f->point_count < 30)
      f->shapes[f->count++] = (sw_branch){0, 1, omega};
    if (f->point_count < 30)
      add_resonator(f, f->omegas[k + 1], 2 / fmin(octaves, 1));
  }
}

static double complex admittance_at(const fit *f, const double *amounts, int point) {
  double complex sum = 0;
  for (int i = 0; i < f->count; i++)
    sum += amounts[i] * sw_branch_admittance(&f->shapes[i], f->omegas[point]);
  return sum;
}

static double miss_at(const fit *f, const double *amounts, int point) {
  return sw_random_incidence(admittance_at(f, amounts, point)) - f->targets[point];
}

static double misfit(const fit *f, const double *amounts) {
  double square = 0;
  for (int k = 0; k < f->point_count; k++)
    square += pow(f->weights[k] * miss_at(f, amounts, k), 2);
  return square;
}

static double worst_band(const fit *f) {
  double worst = 0;
  for (int k = 1; k < f->point_count; k += 2)
    worst = fmax(worst, fabs(miss_at(f, f->amounts, k)) / fmin(0.25 + 5 * f->targets[k], 1));
  return worst;
}

/* One step of Levenberg and Marquardt, among the shapes that are not `banned`. */
static void propose(const fit *f, const bool *banned, double caution, double *amounts) {
  const double nudge = 1e-6;
  double matrix[(MOST_POINTS + MOST) * MOST] = {0}, target[MOST_POINTS + MOST];
  for (int k = 0; k < f->point_count; k++) {
    double complex now = admittance_at(f, f->amounts, k);
    double absorbed = sw_random_incidence(now);
    target[k] = f->weights[k] * (f->targets[k] - absorbed);
    for (int i = 0; i < f->count; i++) {
      double complex nudged = now + nudge * sw_branch_admittance(&f->shapes[i], f->omegas[k]);
      matrix[k * f->count + i] =
          banned[i] ? 0 : f->weights[k] * (sw_random_incidence(nudged) - absorbed) / nudge;
      target[k] += matrix[k * f->count + i] * f->amounts[i];
    }
  }
  for (int i = 0; i < f->count; i++) {
    matrix[(f->point_count + i) * f->count + i] = banned[i] ? 0 : caution;
    target[f->point_count + i] = caution * f->amounts[i];
  }
  sw_fit_nonnegative(f->point_count + f->count, f->count, matrix, target, amounts);
}

static void improve(fit *f, const bool *banned) {
  double caution = 1, least = misfit(f, f->amounts), amounts[MOST];
  for (int round = 0; round < 30 && caution < 1e3; round++) {
    propose(f, banned, caution, amounts);
    double reached = misfit(f, amounts);
    caution = reached < 0.999 * least ? fmax(caution / 3, 0.01) : caution * 10;
    if (reached < least) {
      least = reached;
      memcpy(f->amounts, amounts, (size_t)f->count * sizeof *amounts);
    }
  }
}

/* Each branch costs time in every step, so the weakest go while the fit can spare them. */
static void prune(fit *f) {
  double tolerated = fmax(close_enough, 1.1 * worst_band(f));
  for (;;) {
    bool banned[MOST] = {false};
    int weakest = 0, used = 0;
    for (int i = 1; i < f->count; i++) {
      banned[i] = f->amounts[i] == 0;
      used += !banned[i];
      if (!banned[i] && (weakest == 0 || f->amounts[i] < f->amounts[weakest]))
        weakest = i;
    }
    if (used == 0)
      return;
    fit without = *f;
    banned[weakest] = true;
    without.amounts[weakest] = 0;
    improve(&without, banned);
    if (used <= SW_MAX_BRANCHES && worst_band(&without) > tolerated)
      return;
    *f = without;
  }
}

void sw_wall_fit(sw_wall *wall) {
  double least = 1;
  for (int k = 0; k < wall->band_count; k++)
    least = fmin(least, wall->asked[k]);
  sw_circuit *circuit = &wall->admittance;
  *circuit = (sw_circuit){.conductance = real_admittance(least)};
  wall->relative = true;
  if (wall->band_count > 1) {
    fit f = {.amounts = {circuit->conductance}};
    place_points(&f, wall);
    choose_shapes(&f);
    improve(&f, (const bool[MOST]){false});
    prune(&f);
    circuit->conductance = f.amounts[0];
    for (int i = 1; i < f.count; i++)
      if (f.amounts[i] > 0)
        circuit->branches[circuit->count++] =
            (sw_branch){f.shapes[i].inertia / f.amounts[i], 1 / f.amounts[i],
                        f.shapes[i].stiffness / f.amounts[i]};
  }
  for (int k = 0; k < wall->band_count; k++)
    wall->fitted[k] =
        sw_random_incidence(sw_circuit_admittance(circuit, 2 * M_PI * wall->frequencies[k]));
}
