/* The fields at a model's frequencies, as a run's outputs. */
#ifndef SW_SOLVER_RUN_SPECTRA_H
#define SW_SOLVER_RUN_SPECTRA_H

#include "io/output/output.h"
#include "solver/run/destination.h"

/* Collective. At the run's end: writes them, and lists them in the summary. It also warns if these
 * or the power's sums were cut short. */
bool sw_conclude_spectra(const sw_destination *to, const sw_simulation *simulation,
                         sw_output *output, sw_error *error);

#endif
