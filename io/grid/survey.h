/* Where a seismic file's traces lie: along a line, or line by line over an area. */
#ifndef SW_IO_GRID_SURVEY_H
#define SW_IO_GRID_SURVEY_H

#include "io/grid/file.h"

enum { SW_SURVEY_PAIRS = 3 };

typedef struct {
  int32_t pairs[SW_SURVEY_PAIRS]
               [2]; /* x and y from each field that may hold them, the best first */
  int32_t lines[2]; /* its inline and crossline numbers */
  double quantum;   /* multiplies the pairs */
} sw_survey_trace;

/* Gives the file its one or two horizontal axes, and that rank. */
bool sw_survey_axes(sw_grid_file *file, const sw_survey_trace *traces, int count, sw_error *error);

#endif
