/* histograms.json: how η and the local step are spread over the cells, for the report. */
#ifndef SW_IO_OUTPUT_HISTOGRAMS_H
#define SW_IO_OUTPUT_HISTOGRAMS_H

#include "io/output/cells.h"
#include "io/output/summary.h"

/* Collective. */
bool sw_histograms_write(sw_folder *folder, const sw_mesh *mesh, const sw_cell_estimates *estimates,
                         sw_error *error);

json_t *sw_histograms_read(const char *directory, sw_error *error);

#endif
