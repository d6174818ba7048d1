/* A room's measures by octave band, from an impulse response, as ISO 3382-1 defines them. */
#ifndef SW_SOLVER_ROOM_DECAY_H
#define SW_SOLVER_ROOM_DECAY_H

#include "solver/room/impulse.h"

typedef enum { SW_T30, SW_T20, SW_EDT, SW_C50, SW_C80, SW_MEASURE_COUNT } sw_room_measure;

extern const char *const sw_measure_names[SW_MEASURE_COUNT];

enum { SW_MAX_OCTAVES = 12 };

typedef struct {
  int count;
  double centres[SW_MAX_OCTAVES], nominal[SW_MAX_OCTAVES]; /* 501.2, and 500 */
} sw_octaves;

/* Those that lie wholly within a band. */
sw_octaves sw_octaves_within(const double band[2]);

/* Fills in measures[measure][octave], with NaN where the response is too short to tell, or decays
 * as fast as the band's filter. `work` has room for a transform. */
void sw_measure_room(const sw_deconvolver *own, const double _Complex *response,
                     const sw_octaves *octaves, double _Complex *work,
                     double measures[SW_MEASURE_COUNT][SW_MAX_OCTAVES]);

#endif
