#include "solver/accuracy/travel.h"

#include "kernels/space/space.h"

#include <math.h>

static double whole_area(const sw_enclosure *room) {
  return room->areas[SW_NEUMANN] + room->areas[SW_DIRICHLET] + room->areas[SW_ABSORBING];
}

/* Between two meetings with the boundary. */
static double free_time(const sw_enclosure *room) {
  static const double chords[4] = {0, 2, M_PI, 4};
  return chords[room->dimension] * room->volume / (room->speed * whole_area(room));
}

/* The share of the energy that comes back from such a meeting. */
static double reflected(const sw_enclosure *room) {
  if (room->areas[SW_ABSORBING] == 0)
    return 1;
  double inside = (room->contrast - 1) / (room->contrast + 1);
  return fmax(1 - room->areas[SW_ABSORBING] / whole_area(room), fmax(inside * inside, 0.02));
}

static double decay_rate(const sw_enclosure *room) {
  return room->damping + (reflected(room) < 1 ? -log(reflected(room)) / free_time(room) : 0);
}

/* The integrals of exp(-rate·t) and of t² times that. */
static void integrate(double rate, double start, double end, double sums[2]) {
  enum { POINTS = 32 };
  double step = fmax(fmin(end - start, 12 / rate), 0) / POINTS;
  sums[0] = sums[1] = 0;
  for (int k = 0; k < POINTS; k++) {
    double time = start + (k + 0.5) * step, weight = step * exp(-rate * time);
    sums[0] += weight;
    sums[1] += weight * time * time;
  }
}

double sw_squared_age(const sw_enclosure *room, double distance, double left) {
  static const double spheres[4] = {0, 2, 2 * M_PI, 4 * M_PI};
  double direct = fmin(distance / room->speed, left), echoes[2];
  integrate(decay_rate(room), direct, left, echoes);
  double density = reflected(room) * room->speed * spheres[room->dimension] *
                   pow(distance, room->dimension - 1) / room->volume;
  double first = exp(-fmin(room->damping * direct, 30));
  return (first * direct * direct + density * echoes[1]) / (first + density * echoes[0]);
}

double sw_squared_age_of_field(const sw_enclosure *room, double left) {
  double sums[2],
      rate = room->damping + (reflected(room) < 1 ? (1 - reflected(room)) / free_time(room) : 0);
  integrate(rate, 0, left, sums);
  return sums[0] > 0 ? sums[1] / sums[0] : 0;
}

double sw_share_lost(const sw_enclosure *room, double time) {
  return 1 - exp(-decay_rate(room) * time);
}
