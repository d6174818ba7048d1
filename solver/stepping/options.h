/* What a stepper is to do. */
#ifndef SW_SOLVER_STEPPING_OPTIONS_H
#define SW_SOLVER_STEPPING_OPTIONS_H

#include "kernels/model/scheme.h"
#include "kernels/space/penalty.h"

/* The f of some cells. It is asked for at whole steps from 0 to one past the present, in any
 * order and maybe twice, so it must depend on the time alone. */
typedef struct {
  sw_index count;
  const sw_index
      *cells; /* [count]: owned and distinct, and for `joules` ascending; null for 0, 1, 2, … */
  /* Unless null, called on the main thread before the cells of a time, also if there are none. */
  bool (*prepare)(void *context, double time, sw_error *error);
  /* Adds f to the zeroed unknowns of cells[entry]. Threads call it at once. */
  bool (*add)(void *context, sw_index entry, double time, double *unknowns, sw_error *error);
  void *context;
  /* Unless null: whether an entry has nothing to add at the time that was prepared. */
  bool (*idle)(const void *context, sw_index entry);
} sw_load;

/* A weighted sum of each component's unknowns in one cell, such as the field at a point. */
typedef struct {
  sw_index cell;         /* owned */
  const double *weights; /* [the cell's basis size]; in a fluid, as many for each axis */
} sw_probe;

/* The sums of u·exp(-i·angle·n)·Δt over every `stride`-th step n up to the last, in inner cells. */
typedef struct {
  int count;
  const double *angles; /* [count] */
  int64_t stride, last_step;
} sw_spectra;

/* What these point to must outlive the stepper. */
typedef struct {
  const sw_scheme *scheme;
  double step; /* with local steps, the coarse one; the operator's tiers give the levels */
  const sw_penalty *penalty; /* that of the operator; a matched layer needs it */
  sw_load load;
  int32_t probe_count;
  const sw_probe *probes;
  bool rates; /* terms are given u'; the same on all ranks */
  /* A bit for each sw_time_form that will be read: in all cells, and unless null by owned cell. */
  unsigned forms;
  const uint8_t *cell_forms;
  bool single; /* as the operator is */
  bool joules; /* the loads' work on the integral of u is counted too; see status.h */
  sw_spectra spectra;
  const struct sw_term_kind *own_term; /* unless null, one more than the library's */
} sw_stepper_options;

/* Fills in an owned cell's u and u' at t = 0, which come zeroed. Threads call it at once. */
typedef struct {
  bool (*at)(void *context, sw_index cell, double *value, double *rate, sw_error *error);
  void *context;
} sw_initial;

#endif
