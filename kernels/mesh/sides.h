/* The sides of a draft's cells, while sw_mesh_build finds which of them meet. */
#ifndef SW_KERNELS_MESH_SIDES_H
#define SW_KERNELS_MESH_SIDES_H

#include "kernels/mesh/draft.h"

typedef struct {
  sw_index cell;                         /* across it, or SW_NONE */
  int32_t label;                         /* this side's own groups */
  int32_t rotation;                      /* from that cell's vectors to this one's, or SW_NONE */
  uint8_t side;                          /* of that cell */
  uint8_t corners[SW_MAX_SIDE_VERTICES]; /* of that side, at each of this side's corners */
  bool lip;                              /* of a cut that was made on purpose */
} sw_meeting;

typedef struct {
  sw_draft *draft;
  const sw_observer *observer;
  bool *mirrored;       /* [cell_count]: det J < 0 */
  int32_t *first;       /* [cell_count + 1], in meetings */
  sw_meeting *meetings; /* for each side of each cell */
} sw_sides;

typedef struct {
  sw_index cell;
  int side;
} sw_cell_side;

static inline sw_meeting *sw_meeting_at(const sw_sides *sides, sw_cell_side at) {
  return &sides->meetings[sides->first[at.cell] + at.side];
}

/* Records that corner k of side a is corner corners[k] of side b, after a motion that is
 * `mirroring` or not. Fails if the two cells lie on the same side of that face. */
bool sw_sides_meet(sw_sides *sides, sw_cell_side a, sw_cell_side b, const uint8_t *corners,
                   bool mirroring, sw_error *error);

/* Makes the sides that have the same vertices meet, and labels the marked ones. */
bool sw_sides_match(sw_sides *sides, sw_error *error);

/* Of the rest, labels those on the bounding box, and makes periodic and coinciding ones meet. */
bool sw_sides_join(sw_sides *sides, sw_error *error);

#endif
