#include "solver/incident/fit.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

/* Of the wave's peak. */
static const double notable = 0.01;

/* By how much of its peak the field misses a wall's condition. A conductor holds only the part
 * along it. */
static double miss_at(const sw_background *background, const sw_space *space,
                      const sw_rim_face *face, const sw_reading *reading, double time) {
  int m = space->field_components;
  double values[SW_MAX_CHANNELS], own[SW_MAX_COMPONENTS] = {0};
  sw_background_at(background, reading, time, values);
  sw_condition condition = sw_face_condition(space, face->face);
  double normal = space->medium.physics->stiffness == SW_CURL_STIFFNESS
                      ? cblas_ddot(m, values, 1, face->normal, 1)
                      : 0;
  for (int a = 0; a < m; a++)
    own[a] = condition == SW_NEUMANN
                 ? cblas_ddot(space->mesh->dimension, values + background->channels.stress + a, m,
                              face->normal, 1)
                 : values[a] - normal * face->normal[a];
  return cblas_dnrm2(m, own, 1) / background->peaks[condition == SW_NEUMANN];
}

static bool is_lid(const sw_column *column, const sw_rim_face *face) {
  const sw_zone *last = &column->zones[column->zone_count - 1];
  return column->has_lid && cblas_ddot(3, face->normal, 1, column->frame.axis, 1) > 1 - 1e-8 &&
         cblas_ddot(3, face->centre, 1, column->frame.axis, 1) >
             last->top - 0.01 * sw_zone_spacing(last);
}

static void check_walls(const sw_background *background, const sw_rim *rim,
                        const sw_incident *incident, sw_error *error) {
  const sw_space *space = rim->space;
  for (const sw_rim_face *face = rim->faces; face < rim->faces + rim->count; face++) {
    if (!face->wall || (space->conditions[face->face->label] == SW_ABSORBING &&
                        is_lid(&background->column, face) &&
                        space->medium.walls[face->face->label] == background->column.lid_wall))
      continue;
    sw_reading reading = sw_background_reading(background, face->centre, face->centre);
    double most = 0;
    for (int64_t k = 0; k < background->sample_count; k++)
      most =
          fmax(most, miss_at(background, space, face, &reading,
                             reading.delay + background->start + (double)k * background->interval));
    if (most > 3 * notable)
      sw_error_set(
          error, SW_BAD_INPUT,
          "%s: incident: the boundary at %s meets an open side, and so goes on for ever, but the "
          "wave does not fit it. One flat wall may face the wave, at the same level all round; "
          "others must leave it as it is. Make this one `open`, or level it",
          incident->signal.place, sw_point_text(face->centre, space->mesh->dimension).text);
  }
}

static void check_periods(const sw_background *background, const sw_space *space,
                          const sw_incident *incident, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  for (const sw_face *face = mesh->faces;
       face < mesh->faces + mesh->face_count && !sw_failed(error); face++) {
    sw_mapped_point centres[2];
    if (sw_face_side_count(face) == 1 || mesh->cells[face->sides[0].cell].beyond ||
        mesh->cells[face->sides[1].cell].beyond || mesh->side_maps[face->sides[1].map].share != 1)
      continue;
    double size = 0, shift[3];
    for (int s = 0; s < 2; s++) {
      sw_cell_map map;
      sw_cell_map_init(&map, mesh, face->sides[s].cell);
      size = sw_side_centre(&map, mesh->side_maps[face->sides[s].map].side, &centres[s],
                            (double[3]){0});
    }
    for (int i = 0; i < 3; i++)
      shift[i] = centres[0].x[i] - centres[1].x[i];
    if (fabs(cblas_ddot(3, shift, 1, incident->direction, 1)) +
                fabs(cblas_ddot(3, shift, 1, background->column.frame.axis, 1)) >
            1e-3 * size ||
        (face->rotation != SW_NONE && space->field_components > 1))
      sw_error_set(error, SW_BAD_INPUT,
                   "%s: incident: the wave differs between the periodic sides, as at %s. Send it "
                   "along them, or make them `open`",
                   incident->signal.place, sw_point_text(centres[0].x, mesh->dimension).text);
  }
}

/* Whether the field at t = 0 is notable in a cell that is not as the column has it. */
static bool has_met(const sw_background *background, const sw_space *space, sw_index cell,
                    double x[3], sw_error *error) {
  double values[SW_MAX_CHANNELS];
  sw_stratum own;
  sw_cell_centre(space->mesh, cell, x);
  sw_reading reading = sw_background_reading(background, x, x);
  sw_background_at(background, &reading, 0, values);
  return cblas_dnrm2(space->field_components, values, 1) > notable * background->peaks[0] &&
         sw_stratum_at(space, cell, sw_shapes[space->mesh->cells[cell].shape].centre, &own,
                       error) &&
         (own.fluid > 0 ||
          sw_strata_differ(&own, &background->column.strata[reading.first_node + 1]) > 0.1);
}

static void warn_of_early_start(const sw_background *background, const sw_space *space,
                                const sw_incident *incident, const sw_observer *observer,
                                sw_error *error) {
  double x[3] = {0}, found = 0;
  sw_rim all;
  for (sw_index cell = 0; found == 0 && cell < sw_inner_count(space->mesh); cell++)
    found = has_met(background, space, cell, x, error);
  for (int64_t k = sw_rim_init(&all, space, true, error) ? all.count - 1 : -1; found == 0 && k >= 0;
       k--) {
    const sw_rim_face *face = &all.faces[k];
    sw_reading reading = sw_background_reading(background, face->centre, face->centre);
    found = face->wall && !is_lid(&background->column, face) &&
            miss_at(background, space, face, &reading, 0) > notable;
    cblas_dcopy(3, face->centre, 1, x, 1);
  }
  free(all.faces);
  sw_comm_take_largest(space->mesh->comm, &found, x, sizeof x);
  if (found > 0)
    sw_warn(observer,
            "%s: incident: at t = 0 the wave has already reached %s, and what it did there before "
            "is lost. Raise the wavelet's delay, or leave `origin` out",
            incident->signal.place, sw_point_text(x, space->mesh->dimension).text);
}

bool sw_check_fit(const sw_background *background, const sw_rim *rim, const sw_incident *incident,
                  const sw_observer *observer, sw_error *error) {
  const sw_comm *comm = rim->space->mesh->comm;
  if (!(background->peaks[0] > 0)) {
    sw_warn(observer,
            "%s: incident: the wave does not reach the mesh during the run. Check its amplitude, "
            "its delay and its origin",
            incident->signal.place);
    return true;
  }
  check_walls(background, rim, incident, error);
  check_periods(background, rim->space, incident, error);
  if (sw_comm_agree(comm, error) && background->inside)
    warn_of_early_start(background, rim->space, incident, observer, error);
  return sw_comm_agree(comm, error);
}
