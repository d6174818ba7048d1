/* What is made of the traces once they are whole: SEG-Y, WAV, and a room's measures. */
#ifndef SW_SOLVER_RUN_EXPORTS_H
#define SW_SOLVER_RUN_EXPORTS_H

#include "io/output/trace_reader.h"
#include "solver/run/destination.h"

/* Before the set-up: refuses a format that this build lacks. */
bool sw_check_formats(const sw_case *spec, sw_error *error);

/* Before the run: refuses what its traces will not do for. */
bool sw_check_exports(const sw_case *spec, const sw_setup *setup, sw_error *error);

/* On rank 0. */
bool sw_export(const sw_destination *to, const sw_trace_journal *journal, sw_error *error);

#endif
