#include "kernels/physics/relaxation.h"

#include "kernels/support/nonnegative.h"

#include <complex.h>
#include <math.h>

enum { POINTS = 41, COLUMNS = SW_MAX_MECHANISMS + 1 };

static double centre_of(const sw_attenuation_choice *choice) {
  return 2 * M_PI * sqrt(choice->band[0] * choice->band[1]);
}

static double omega_at(const sw_attenuation_choice *choice, int point) {
  return 2 * M_PI * choice->band[0] *
         pow(choice->band[1] / choice->band[0], point / (POINTS - 1.0));
}

/* Fills in the rest of a law that has its rates, and returns the misfit. The speeds matter as much
 * as the loss, so it fits both parts of the modulus. */
static double fit_weights(sw_relaxation *law, const sw_attenuation_choice *choice, double loss) {
  int columns = law->count + 1;
  double matrix[2 * POINTS * COLUMNS] = {0}, target[2 * POINTS], x[COLUMNS], sum = 0;
  double power = law->sign * 2 * atan(loss) / M_PI;
  for (int k = 0; k < POINTS; k++) {
    double omega = omega_at(choice, k), *real = &matrix[2 * k * columns],
           *imaginary = real + columns;
    /* Less 1, over the loss, and plus a constant that keeps the first unknown positive. */
    double complex wanted = (cpow(I * omega / centre_of(choice), power) - 1) / loss + 100;
    target[2 * k] = creal(wanted);
    target[2 * k + 1] = cimag(wanted);
    real[0] = 1;
    for (int l = 0; l < law->count; l++) {
      double complex part = -law->sign * law->rates[l] / (law->rates[l] + I * omega);
      real[1 + l] = creal(part);
      imaginary[1 + l] = cimag(part);
    }
  }
  double misfit = sw_fit_nonnegative(2 * POINTS, columns, matrix, target, x);
  for (int l = 0; l < law->count; l++)
    sum += x[1 + l];
  for (int l = 0; l < law->count; l++)
    law->weights[l] = x[1 + l] / sum;
  law->ideal = law->sign * (x[0] - 100 - (cpow(I, power) - 1) / loss) / sum;
  return misfit;
}

/* The rates are evenly spaced in the logarithm. It tries how far they should spread. */
sw_relaxation sw_relaxation_fit(const sw_attenuation_choice *choice, double loss, bool compliance) {
  sw_relaxation best = {0}, law = {.count = choice->mechanisms, .sign = compliance ? -1 : 1};
  double least = INFINITY, width = log(choice->band[1] / choice->band[0]);
  for (int trial = 1; trial <= 60; trial++) {
    for (int l = 0; l < law.count; l++)
      law.rates[l] = centre_of(choice) *
                     exp((width + 6) * trial / 60 * (l - (law.count - 1) / 2.0) / law.count);
    double misfit = fit_weights(&law, choice, fmax(loss, 1e-6));
    if (misfit < least) {
      least = misfit;
      best = law;
    }
  }
  int kept = 0;
  for (int l = 0; l < best.count; l++)
    if (best.weights[l] > 0) {
      best.rates[kept] = best.rates[l];
      best.weights[kept++] = best.weights[l];
    }
  best.count = kept;
  return best;
}

double _Complex sw_central_modulus(const sw_attenuation_choice *choice, double loss) {
  double angle = atan(loss), ratio = centre_of(choice) / (2 * M_PI * choice->reference);
  return pow(ratio, 2 * angle / M_PI) * (1 + cos(angle)) / 2 * (cos(angle) + I * sin(angle));
}

double sw_relaxing_share(const sw_relaxation *law, double loss, double *unrelaxed) {
  double share = loss / (law->sign * loss * creal(law->ideal) - cimag(law->ideal));
  *unrelaxed = 1 / cabs(1 - law->sign * share * law->ideal);
  return share;
}

double sw_relaxation_misfit(const sw_relaxation *law, const sw_attenuation_choice *choice,
                            double loss) {
  double unrelaxed = 0, worst = 0, share = sw_relaxing_share(law, loss, &unrelaxed);
  for (int k = 0; k < POINTS; k++) {
    double complex value = 1;
    for (int l = 0; l < law->count; l++)
      value -= law->sign * share * law->weights[l] * law->rates[l] /
               (law->rates[l] + I * omega_at(choice, k));
    worst = fmax(worst, fabs(loss * creal(value) / fabs(cimag(value)) - 1));
  }
  return worst;
}

int sw_mechanisms_for(sw_attenuation_choice choice, double tolerance) {
  const double loss = 0.01;
  for (choice.mechanisms = 1; choice.mechanisms < SW_MAX_MECHANISMS; choice.mechanisms++) {
    sw_relaxation law = sw_relaxation_fit(&choice, loss, false);
    if (sw_relaxation_misfit(&law, &choice, loss) <= tolerance)
      break;
  }
  return choice.mechanisms;
}

double sw_instant_share(const sw_relaxation *law, double step) {
  double sum = 0;
  for (int l = 0; l < law->count; l++)
    sum += law->weights[l] * law->rates[l] * step / (2 + law->rates[l] * step);
  return sum;
}
