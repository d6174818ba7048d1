/* How long the waves in a trace have been on their way, which is what their phase error grows with.
 *
 * A trace holds the direct wave, and then echoes that fill the mesh evenly and die away as in a
 * room, by Eyring's law. A contrast in impedance holds waves in as a wall does. */
#ifndef SW_SOLVER_ACCURACY_TRAVEL_H
#define SW_SOLVER_ACCURACY_TRAVEL_H

/* Of the whole mesh. */
typedef struct {
  int dimension;
  double volume;
  double areas[3]; /* by sw_condition */
  double speed;    /* a mean of the slowest */
  double damping;  /* the mean rate */
  double contrast; /* the greatest impedance over the least */
} sw_enclosure;

/* The mean square age of the waves at this distance from a source, up to the time `left` after they
 * set out. */
double sw_squared_age(const sw_enclosure *room, double distance, double left);

/* The same for waves that fill the mesh from the start. */
double sw_squared_age_of_field(const sw_enclosure *room, double left);

/* The share of the energy that is lost in this time. */
double sw_share_lost(const sw_enclosure *room, double time);

#endif
