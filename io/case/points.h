/* The sources and receivers that a case has so far, while it is read. */
#ifndef SW_IO_CASE_POINTS_H
#define SW_IO_CASE_POINTS_H

#include "io/case/reader.h"

enum { SW_MAX_SOURCES = 100000 };

/* Start it zeroed, with its reader. */
typedef struct {
  sw_reader *reader;
  int64_t source_count, receiver_count, capacities[3];
  sw_source *sources;
  sw_case_source *lists; /* by source */
  sw_case_receiver *receivers;
} sw_points;

/* Each adds those of a list, which may be null. */
void sw_read_sources(sw_points *points, sw_node *node);
void sw_read_receivers(sw_points *points, sw_node *node);

#endif
