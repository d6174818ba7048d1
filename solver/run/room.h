/* A room's impulse responses and measures, as a run's outputs. */
#ifndef SW_SOLVER_RUN_ROOM_H
#define SW_SOLVER_RUN_ROOM_H

#include "io/output/trace_reader.h"
#include "solver/run/destination.h"

/* Refuses a wavelet that cannot be divided out of so long a run, if the case asked for that. */
bool sw_check_room(const sw_case *spec, double duration, sw_error *error);

/* On rank 0. */
bool sw_export_room(const sw_destination *to, sw_trace_reader *traces, sw_error *error);

#endif
