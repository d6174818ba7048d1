/* The pieces that loads are made of. Whatever is a fixed pattern in space times a signal in time
 * is integrated once, so that a step costs no formula but the signal's. */
#ifndef SW_SOLVER_LOADS_PARTS_H
#define SW_SOLVER_LOADS_PARTS_H

#include "solver/problem/problem.h"

/* A source's signal, or else data whose components are so many signals in a row. */
typedef struct {
  const sw_source *source;
  const sw_data *data;
  int component;
  /* A fluid takes a source half a step later: as its rate (1), or as its integral (-1). */
  int derivative;
} sw_signal;

/* What one cell gets: `values` times a signal, or, for boundary data that are no such product,
 * the matrix `values` times the data at the face's points. */
typedef struct {
  sw_index cell;
  int32_t signal;  /* SW_NONE for a matrix */
  int first, rows; /* the unknowns that it adds to */
  double *values;  /* [rows], or [rows][point_count·components]; null if all are zero */
  const sw_data *data;
  int point_count;
  double (*points)[3]; /* [point_count] */
} sw_load_part;

typedef struct {
  const sw_problem *problem;
  int64_t signal_count, part_count;
  sw_signal *signals;  /* [signal_count] */
  sw_load_part *parts; /* [part_count] */
  bool whole_forcing;  /* the forcing is no product, and must be integrated at each step */
  struct {
    int64_t signals, parts;
  } capacity;
} sw_load_parts;

void sw_load_parts_clear(sw_load_parts *parts);

/* The signal's number, or SW_NONE on failure. */
int32_t sw_load_parts_add_signal(sw_load_parts *parts, sw_signal signal, sw_error *error);

/* Appends so many empty parts, and returns the first. */
sw_load_part *sw_load_parts_extend(sw_load_parts *parts, int64_t count, sw_error *error);

/* Makes an empty part a copy of `values` times a signal. Threads may fill different parts. */
bool sw_load_part_fill(sw_load_part *part, sw_index cell, int32_t signal, int first, int rows,
                       const double *values, sw_error *error);

/* Adds a signal for each component of the data, and returns the first's number; or SW_NONE if the
 * data are no pattern times a signal. */
int32_t sw_load_parts_add_signals_of(sw_load_parts *parts, const sw_data *data, sw_error *error);

/* The first is collective. */
bool sw_load_parts_add_sources(sw_load_parts *parts, sw_error *error);
bool sw_load_parts_add_forcing(sw_load_parts *parts, sw_error *error);
bool sw_load_parts_add_boundary_data(sw_load_parts *parts, sw_error *error);

double sw_boundary_data_bytes(const sw_problem *problem);

#endif
