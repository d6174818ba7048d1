/* Traces as SEG-Y revision 1, through libsegyio. For rank 0. */
#ifndef SW_IO_OUTPUT_SEGY_H
#define SW_IO_OUTPUT_SEGY_H

#include "io/output/trace_reader.h"

enum { SW_MOST_SEGY_SAMPLES = 32767 };

/* SEG-Y holds the interval as a whole number of microseconds. Where that cannot do, the unit is
 * another power of 1000, as is the custom with radar. */
typedef struct {
  double unit;
  int ticks, samples;
} sw_segy_clock;

/* The rows' own spacing if it fits; or else a round one, finer if the samples allow it. */
sw_segy_clock sw_segy_clock_for(double spacing, double duration);

/* Fails in a build without the library. */
bool sw_segy_available(sw_error *error);

/* receivers.sgy for u, and receivers-NAME.sgy for the row's other parts. */
sw_short_text sw_segy_name(const sw_row_part *part);

/* Writes them all. `source` may be null. */
bool sw_segy_write(sw_folder *folder, sw_trace_reader *traces, sw_segy_clock clock,
                   const sw_physics *physics, const double *source, sw_error *error);

/* Joins the files of that name in the folder's shots, as its field records. Shots that have none
 * are left out. */
bool sw_segy_join(sw_folder *folder, const char *name, int shot_count, sw_error *error);

#endif
