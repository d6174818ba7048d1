#include "solver/incident/column.h"

#include "kernels/support/memory.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SCANNED = 1024, HALVINGS = 30, MOST_NODES = 100000, NODES_A_WAVELENGTH = 9 };

/* Strata that differ by more are not the same; and between scanned heights, have a jump. */
static const double same = 2e-3, jump = 0.02;

/* A face's lowest and highest corner. */
typedef struct {
  double heights[2], references[2][3];
} span;

typedef struct {
  const sw_rim *rim;
  const sw_comm *comm;
  double axis[3], ends[2];
  span *spans; /* by face of the rim */
  sw_error *error;
} scanner;

/* Collective. */
static void set_axis(scanner *s, const double axis[3]) {
  double extremes[2] = {-INFINITY, -INFINITY};
  memcpy(s->axis, axis, sizeof s->axis);
  for (int64_t k = 0; k < s->rim->count; k++) {
    const sw_rim_face *face = &s->rim->faces[k];
    span *own = &s->spans[k];
    for (int corner = 0; !face->wall && corner < sw_shapes[face->map->face_shape].vertex_count;
         corner++) {
      double reference[3], x[3];
      sw_rim_corner(s->rim, face, corner, reference, x);
      double height = cblas_ddot(3, axis, 1, x, 1);
      for (int end = 0; end < 2; end++) {
        extremes[end] = fmax(extremes[end], end ? height : -height);
        if (corner == 0 || (end ? height > own->heights[1] : height < own->heights[0])) {
          own->heights[end] = height;
          memcpy(own->references[end], reference, sizeof reference);
        }
      }
    }
  }
  /* In 1D the faces are points, and need not reach the other end. */
  const sw_mesh *mesh = s->rim->space->mesh;
  for (int end = 0; mesh->dimension == 1 && end < 2; end++)
    extremes[end] = (end ? axis[0] : -axis[0]) > 0 ? mesh->upper[0] : -mesh->lower[0];
  sw_comm_reduce(s->comm, SW_MAX, extremes, 2);
  s->ends[0] = -extremes[0];
  s->ends[1] = extremes[1];
}

/* bounds[0] gathers the largest of each number, and bounds[1] the largest of minus it. */
static void take_stratum(const scanner *s, int64_t face, double share, sw_stratum bounds[2]) {
  const sw_space *space = s->rim->space;
  const span *own = &s->spans[face];
  sw_index cell = s->rim->faces[face].cell;
  double reference[3];
  for (int r = 0; r < 3; r++) {
    reference[r] = own->references[0][r] + share * (own->references[1][r] - own->references[0][r]);
    reference[r] += 1e-7 * (sw_shapes[space->mesh->cells[cell].shape].centre[r] - reference[r]);
  }
  sw_stratum found;
  if (!sw_stratum_at(space, cell, reference, &found, s->error))
    return;
  for (int k = 0; k < 2 * SW_STRATUM_NUMBERS; k++)
    ((double *)bounds)[k] =
        fmax(((double *)bounds)[k],
             (k < SW_STRATUM_NUMBERS ? 1 : -1) * ((const double *)&found)[k % SW_STRATUM_NUMBERS]);
}

static int first_above(const double *heights, int count, double height) {
  int first = 0;
  for (int last = count; first < last;)
    if (heights[(first + last) / 2] < height)
      first = (first + last) / 2 + 1;
    else
      last = (first + last) / 2;
  return first;
}

/* Collective. Reads the strata at ascending heights, and returns the first at which the faces
 * disagree; else SW_NONE. */
static int scan(const scanner *s, int count, const double *heights, sw_stratum *strata) {
  sw_stratum(*bounds)[2] = sw_alloc(count, sizeof *bounds, s->error);
  int at_odds = SW_NONE;
  if (!sw_comm_agree(s->comm, s->error) || !bounds) {
    free(bounds);
    return SW_NONE;
  }
  for (int64_t k = 0; k < (int64_t)count * 2 * SW_STRATUM_NUMBERS; k++)
    ((double *)bounds)[k] = -INFINITY;
  double flat = 1e-6 * (s->ends[1] - s->ends[0]);
  for (int64_t face = 0; face < s->rim->count && !sw_failed(s->error); face++) {
    const double *own = s->spans[face].heights;
    if (s->rim->faces[face].wall)
      continue;
    if (own[1] - own[0] <= flat && (own[0] <= s->ends[0] + flat || own[1] >= s->ends[1] - flat))
      take_stratum(s, face, 0.5, bounds[own[0] <= s->ends[0] + flat ? 0 : count - 1]);
    for (int k = first_above(heights, count, own[0]);
         own[1] - own[0] > flat && k < count && heights[k] <= own[1]; k++)
      take_stratum(s, face, (heights[k] - own[0]) / (own[1] - own[0]), bounds[k]);
  }
  sw_comm_reduce(s->comm, SW_MAX, (double *)bounds, (int64_t)count * 2 * SW_STRATUM_NUMBERS);
  for (int k = 0; k < count; k++) {
    cblas_dscal(SW_STRATUM_NUMBERS, -1, (double *)&bounds[k][1], 1);
    bool seen = isfinite(bounds[k][0].rho);
    strata[k] = seen || k == 0 ? bounds[k][0] : strata[k - 1];
    at_odds = at_odds == SW_NONE && seen && sw_strata_differ(bounds[k], bounds[k] + 1) > same
                  ? k
                  : at_odds;
  }
  free(bounds);
  sw_comm_agree(s->comm, s->error);
  return at_odds;
}

/* The scanned heights avoid round numbers, where jumps are. */
static double scanned_height(const scanner *s, int k) {
  double share = k == 0 ? 1e-6 : k == SCANNED - 1 ? 1 - 1e-6 : (k + 0.1234567) / (SCANNED - 1);
  return s->ends[0] + share * (s->ends[1] - s->ends[0]);
}

static int scan_all(const scanner *s, sw_stratum *strata) {
  double heights[SCANNED];
  for (int k = 0; k < SCANNED; k++)
    heights[k] = scanned_height(s, k);
  return scan(s, SCANNED, heights, strata);
}

/* Collective. Fills in the zones' ends, from the jumps between the scanned strata. */
static void find_zones(const scanner *s, const sw_stratum *scanned, sw_stratum *middles,
                       sw_column *column) {
  double lows[SCANNED], heights[SCANNED + 2], steps[SCANNED];
  int belows[SCANNED], count = 0;
  for (int k = 0; k + 1 < SCANNED; k++)
    if (sw_strata_differ(&scanned[k], &scanned[k + 1]) > jump) {
      belows[count] = k;
      lows[count] = scanned_height(s, k);
      steps[count++] = scanned_height(s, k + 1) - scanned_height(s, k);
    }
  for (int round = 0; count > 0 && round < HALVINGS && !sw_failed(s->error); round++) {
    /* With the two ends, which take the faces that lie flat. */
    heights[0] = scanned_height(s, 0);
    for (int k = 0; k < count; k++)
      heights[k + 1] = lows[k] + (steps[k] /= 2);
    heights[count + 1] = s->ends[1];
    scan(s, count + 2, heights, middles);
    for (int k = 0; k < count; k++)
      if (sw_strata_differ(&middles[k + 1], &scanned[belows[k]]) <
          sw_strata_differ(&middles[k + 1], &scanned[belows[k] + 1]))
        lows[k] = heights[k + 1];
  }
  column->zone_count = count + 1;
  column->zones = sw_new(sw_zone, count + 1, s->error);
  for (int k = 0; column->zones && k <= count; k++)
    column->zones[k] = (sw_zone){k > 0 ? lows[k - 1] : s->ends[0], k < count ? lows[k] : s->ends[1],
                                 .node_count = 0};
}

static double largest_slowness(const sw_space *space, const sw_stratum *stratum,
                               const sw_wave_frame *frame, double frequency) {
  sw_stratum_waves found;
  double most = frame->slowness;
  sw_find_waves(space, stratum, frame, 2 * M_PI * frequency * (I + 0.01), &found);
  for (int k = 0; k < found.count; k++)
    most = fmax(most, found.waves[k].shown ? cabs(found.waves[k].rise) : 0);
  return most;
}

/* Collective. */
static void place_nodes(const scanner *s, const sw_stratum *scanned, double frequency,
                        sw_column *column) {
  int k = 0;
  for (sw_zone *zone = column->zones; zone < column->zones + column->zone_count; zone++) {
    double slowness = 0;
    for (; k < SCANNED && scanned_height(s, k) <= zone->top; k++)
      slowness =
          fmax(slowness, largest_slowness(s->rim->space, &scanned[k], &column->frame, frequency));
    zone->first_node = column->node_count;
    zone->node_count =
        4 + (int)fmin(NODES_A_WAVELENGTH * frequency * slowness * (zone->top - zone->bottom),
                      MOST_NODES);
    column->node_count += zone->node_count;
  }
  double *heights = sw_new(double, column->node_count + 2, s->error);
  column->strata = sw_new(sw_stratum, column->node_count + 2, s->error);
  if (sw_comm_agree(s->comm, s->error) && heights && column->strata) {
    for (const sw_zone *zone = column->zones; zone < column->zones + column->zone_count; zone++)
      for (int i = 0; i < zone->node_count; i++)
        heights[1 + zone->first_node + i] =
            zone->bottom + sw_zone_spacing(zone) * (fmin(i, zone->node_count - 2) + 0.5);
    heights[0] = scanned_height(s, 0);
    heights[column->node_count + 1] = s->ends[1];
    scan(s, column->node_count + 2, heights, column->strata);
    memmove(column->strata, column->strata + 1, (size_t)column->node_count * sizeof(sw_stratum));
  }
  free(heights);
}

typedef struct {
  double normal[3];
  int32_t label;
} lid;

/* Collective. The wall that the wave meets most squarely; false if it meets none. */
static bool find_lid(const sw_rim *rim, const double direction[3], lid *found) {
  double most = 0;
  for (const sw_rim_face *face = rim->faces; face < rim->faces + rim->count; face++)
    if (face->wall && cblas_ddot(3, face->normal, 1, direction, 1) > most) {
      most = cblas_ddot(3, face->normal, 1, direction, 1);
      *found = (lid){{face->normal[0], face->normal[1], face->normal[2]}, face->face->label};
    }
  sw_comm_take_largest(rim->space->mesh->comm, &most, found, sizeof *found);
  return most > 1e-6;
}

static bool is_uniform(const sw_stratum *strata) {
  for (int k = 1; k < SCANNED; k++)
    if (sw_strata_differ(strata, &strata[k]) > 1e-9)
      return false;
  return true;
}

/* Collective. The lid's normal; else the direction, if the medium is uniform; else an axis of the
 * coordinates. */
static bool choose_axis(scanner *s, const sw_incident *incident, sw_stratum *strata,
                        sw_column *column) {
  const sw_space *space = s->rim->space;
  lid top = {0};
  column->has_lid = find_lid(s->rim, incident->direction, &top);
  column->lid = space->conditions[top.label];
  column->lid_wall = column->has_lid && space->medium.walls ? space->medium.walls[top.label] : NULL;
  set_axis(s, column->has_lid ? top.normal : incident->direction);
  int at_odds = scan_all(s, strata);
  column->uniform = !column->has_lid && at_odds == SW_NONE && is_uniform(strata);
  for (int i = space->mesh->dimension - 1; !column->has_lid && at_odds != SW_NONE && i >= 0; i--) {
    double axis[3] = {0};
    axis[i] = incident->direction[i] > 0 ? 1 : -1;
    if (fabs(incident->direction[i]) > 1e-6) {
      set_axis(s, axis);
      at_odds = scan_all(s, strata);
    }
  }
  if (at_odds != SW_NONE)
    sw_error_set(s->error, SW_BAD_INPUT,
                 "%s: incident: the materials on the open sides are not flat layers that the wave "
                 "crosses, so no plane wave can come through them. Keep whatever scatters inside "
                 "the mesh, and make the layers level at all of its sides",
                 incident->signal.place);
  for (int k = 0; k < SCANNED; k++)
    if (strata[k].anisotropic > 0)
      sw_error_set(s->error, SW_BAD_INPUT,
                   "%s: incident: the materials on the open sides must be isotropic. Surround the "
                   "anisotropic ones with such",
                   incident->signal.place);
  return !sw_failed(s->error);
}

int sw_incident_wave(const sw_space *space, const sw_incident *incident) {
  return space->medium.physics->stiffness == SW_ELASTIC_STIFFNESS &&
         fabs(cblas_ddot(3, incident->direction, 1, incident->polarization, 1)) < 0.5;
}

static bool set_frame(const scanner *s, const sw_incident *incident, const sw_stratum *entry,
                      double frequency, sw_wave_frame *frame) {
  const sw_space *space = s->rim->space;
  const double *axis = memcpy(frame->axis, s->axis, sizeof frame->axis);
  double *along = memcpy(frame->along, incident->direction, sizeof frame->along);
  cblas_daxpy(3, -cblas_ddot(3, along, 1, axis, 1), axis, 1, along, 1);
  double sine = cblas_dnrm2(3, along, 1);
  if (sine < 1e-9)
    memcpy(along,
           fabs(axis[2]) < 0.9 ? (double[3]){-axis[1], axis[0], 0}
                               : (double[3]){axis[2], 0, -axis[0]},
           3 * sizeof *along);
  cblas_dscal(3, 1 / cblas_dnrm2(3, along, 1), along, 1);
  for (int i = 0; i < 3; i++)
    frame->across[i] =
        axis[(i + 1) % 3] * along[(i + 2) % 3] - axis[(i + 2) % 3] * along[(i + 1) % 3];
  sw_stratum_waves found;
  sw_find_waves(space, entry, frame, 2 * M_PI * frequency * (I + 1e-9), &found);
  const sw_plane_wave *wave = &found.waves[sw_incident_wave(space, incident)];
  frame->slowness = sine < 1e-9 ? 0 : sine * creal(wave->rise);
  return wave->shown || sw_fail(s->error, SW_BAD_INPUT,
                                "%s: incident: an S wave cannot come in through a fluid. Make it a "
                                "P wave, or turn it round",
                                incident->signal.place);
}

bool sw_column_init(sw_column *column, const sw_rim *rim, const sw_incident *incident, sw_band band,
                    sw_error *error) {
  scanner s = {rim, rim->space->mesh->comm, .spans = sw_new(span, rim->count, error),
               .error = error};
  sw_stratum *strata = sw_new(sw_stratum, 2 * SCANNED + 2, error);
  *column = (sw_column){0};
  if (sw_comm_agree(s.comm, error) && strata && choose_axis(&s, incident, strata, column) &&
      set_frame(&s, incident, strata, band.dominant, &column->frame))
    find_zones(&s, strata, strata + SCANNED, column);
  if (sw_comm_agree(s.comm, error) && strata)
    place_nodes(&s, strata, band.highest, column);
  free(strata);
  free(s.spans);
  return sw_comm_agree(s.comm, error);
}

void sw_column_clear(sw_column *column) {
  free(column->zones);
  free(column->strata);
}
