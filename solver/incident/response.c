/* Goes down the column to find what comes back at each node, and then up it with the wave. Each
 * wave is taken the way that it decays, so that none overflows. */
#include "solver/incident/response.h"

#include "kernels/space/absorbing.h"
#include "kernels/space/attenuation.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

/* Matrices are stored by columns, one for each wave. */
typedef struct {
  const sw_space *space;
  const sw_column *column;
  double complex s;
  sw_stratum_waves here;
  const sw_stratum *known;      /* whose waves those are */
  double complex states[6 * 6]; /* of them: what is continuous across strata, u first */
  double impedance;             /* that makes the tractions there like u */
} walker;

sw_channels sw_channels_of(const sw_space *space) {
  int m = space->field_components,
      relaxed = space->attenuation && space->attenuation->solid_count > 0 ? m : 0;
  return (sw_channels){relaxed, m + relaxed, m + relaxed + space->mesh->dimension * m};
}

/* Returns whether it is another stratum than the last. */
static bool enter(walker *w, const sw_stratum *stratum) {
  const sw_wave_frame *frame = &w->column->frame;
  if (w->known && sw_strata_differ(w->known, stratum) == 0)
    return false;
  w->known = stratum;
  sw_find_waves(w->space, stratum, frame, w->s, &w->here);
  if (w->impedance == 0)
    w->impedance = sqrt(cabs(w->here.rho * (w->here.direct + w->here.trace)));
  const double *const rows[] = {frame->axis, frame->along, frame->across, (const double[3]){1}};
  const sw_physics *physics = w->space->medium.physics;
  int n = w->here.count,
      first = physics->field != SW_VECTOR_FIELD ? 3 : physics->stiffness == SW_CURL_STIFFNESS;
  memset(w->states, 0, sizeof w->states);
  for (int k = 0; k < 2 * n; k++) {
    double complex stress[3][3], *state = &w->states[2 * n * k];
    sw_wave_stress(w->space, &w->here, &w->here.waves[k], stress);
    for (int r = 0; r < n; r++)
      for (int a = 0; a < 3; a++) {
        state[r] += rows[first + r][a] * w->here.waves[k].polarization[a];
        for (int i = 0; i < 3; i++)
          state[n + r] += rows[first + r][a] * frame->axis[i] * stress[i][a] / w->impedance;
      }
  }
  return true;
}

static void solve(int n, int columns, double complex *matrix, double complex *sides) {
  int pivots[6];
  LAPACKE_zgesv_work(LAPACK_COL_MAJOR, n, columns, matrix, n, pivots, sides, n);
}

static void reflect_at_lid(const walker *w, double complex *returning) {
  const sw_column *column = w->column;
  int n = w->here.count;
  double complex weights[2] = {column->lid == SW_DIRICHLET, column->lid != SW_DIRICHLET}, matrix[9];
  memset(returning, 0, 9 * sizeof *returning);
  if (column->lid_wall)
    weights[0] = -sw_circuit_admittance(&column->lid_wall->admittance, -I * w->s) *
                 sw_wall_scale(column->lid_wall,
                               &(sw_material){.rho = w->known->rho, .direct = w->known->direct}) /
                 w->impedance;
  for (int k = 0; column->has_lid && k < 2 * n * n; k++) {
    const double complex *state = &w->states[2 * n * (k / n) + k % n];
    double complex value = weights[0] * state[0] + weights[1] * state[n];
    *(k < n * n ? &returning[k] : &matrix[k - n * n]) = k < n * n ? -value : value;
  }
  if (column->has_lid)
    solve(n, n, matrix, returning);
}

/* From just above a node into the stratum below it. */
static void cross_down(walker *w, const sw_stratum *below, sw_node_response *node,
                       double complex *returning) {
  int n = w->here.count, rows = 2 * n;
  double complex matrix[6 * 6], sides[6 * 3];
  for (int k = 0; k < rows * n; k++) {
    matrix[k] = w->states[k];
    for (int j = 0; j < n; j++)
      matrix[k] += w->states[(n + j) * rows + k % rows] * returning[k / rows * n + j];
  }
  if (!enter(w, below)) {
    for (int k = 0; k < n * n; k++)
      node->passing[k] = k % (n + 1) == 0;
    return;
  }
  for (int k = 0; k < rows * n; k++) {
    sides[k] = w->states[k];
    matrix[rows * n + k] = -w->states[rows * n + k];
  }
  solve(rows, n, matrix, sides);
  for (int k = 0; k < n * n; k++) {
    node->passing[k] = sides[k / n * rows + k % n];
    returning[k] = sides[k / n * rows + n + k % n];
  }
}

static void find_delays(const walker *w, double thickness, double complex delays[3]) {
  for (int k = 0; k < w->here.count; k++)
    delays[k] = cexp(-w->s * w->here.waves[k].rise * thickness);
}

static void walk_down(walker *w, sw_node_response *nodes) {
  const sw_column *column = w->column;
  double complex returning[9], delays[3];
  enter(w, &column->strata[column->node_count - 1]);
  reflect_at_lid(w, returning);
  for (int z = column->zone_count - 1; z >= 0; z--)
    for (int i = column->zones[z].node_count - 1, n = w->here.count; i >= 0; i--) {
      const sw_zone *zone = &column->zones[z];
      int node = zone->first_node + i;
      find_delays(w, i + 1 < zone->node_count ? sw_zone_spacing(zone) : 0, delays);
      for (int k = 0; k < n * n; k++)
        nodes[node].returning[k] = returning[k] *= delays[k / n] * delays[k % n];
      cross_down(w, &column->strata[node > 0 ? node - 1 : 0], &nodes[node], returning);
    }
}

/* A potential's gradient over the density is the velocity. */
static void add_wave(const walker *w, const sw_plane_wave *wave, double complex amplitude,
                     double complex *values) {
  sw_channels channels = sw_channels_of(w->space);
  int d = w->space->mesh->dimension, m = w->space->field_components;
  double complex stress[3][3];
  if (w->known->fluid > 0) {
    values[0] -= amplitude * csqrt(w->here.rho * w->here.trace);
    for (int i = 0; i < d; i++)
      values[channels.stress + i * m] += w->s * amplitude * wave->polarization[i];
    return;
  }
  sw_wave_stress(w->space, &w->here, wave, stress);
  for (int a = 0; a < m; a++) {
    values[a] += amplitude * wave->polarization[a];
    values[channels.relaxed + a] +=
        channels.relaxed > 0 ? w->here.relaxed * amplitude * wave->polarization[a] : 0;
    for (int i = 0; i < d; i++)
      values[channels.stress + i * m + a] -= w->s * amplitude * stress[i][a];
  }
}

static void multiply(int n, const double complex *matrix, const double complex *x,
                     double complex *out) {
  cblas_zgemv(CblasColMajor, CblasNoTrans, n, n, &(double complex){1}, matrix, n, x, 1,
              &(double complex){0}, out, 1);
}

void sw_column_respond(const sw_space *space, const sw_column *column, const sw_incident *incident,
                       double complex s, sw_node_response *work, double complex *values) {
  walker w = {space, column, s, .known = NULL};
  walk_down(&w, work);
  int n = w.here.count, count = sw_channels_of(space).count;
  double complex coming[3] = {1}, amplitudes[6], delays[3];
  for (int k = 0; space->medium.physics->field == SW_VECTOR_FIELD && k < n; k++) {
    bool lengthwise = k == 0 && space->medium.physics->stiffness == SW_ELASTIC_STIFFNESS;
    coming[k] = 0;
    for (int i = 0; lengthwise == (space->medium.physics->stiffness == SW_ELASTIC_STIFFNESS &&
                                   !sw_incident_wave(space, incident)) &&
                    i < 3;
         i++)
      coming[k] += incident->polarization[i] * creal(w.here.waves[k].polarization[i]);
  }
  memset(values, 0, (size_t)(column->node_count * count) * sizeof *values);
  for (const sw_zone *zone = column->zones; zone < column->zones + column->zone_count; zone++)
    for (int i = 0; i < zone->node_count; i++) {
      int node = zone->first_node + i;
      enter(&w, &column->strata[node]);
      multiply(n, work[node].passing, coming, amplitudes);
      multiply(n, work[node].returning, amplitudes, amplitudes + n);
      for (int k = 0; k < 2 * n; k++)
        if (w.here.waves[k].shown)
          add_wave(&w, &w.here.waves[k], amplitudes[k], values + node * count);
      find_delays(&w, i + 1 < zone->node_count ? sw_zone_spacing(zone) : 0, delays);
      for (int k = 0; k < n; k++)
        coming[k] = delays[k] * amplitudes[k];
    }
}
