/* SPECFEM's STATIONS files: a station, its network, two coordinates, an elevation and a burial. */
#ifndef SW_IO_CASE_SPECFEM_H
#define SW_IO_CASE_SPECFEM_H

#include "io/case/case.h"
#include "io/text/table.h"

/* Whether the table has those six columns. */
bool sw_is_specfem_table(const sw_table *table);

/* Fills in stations[row_count]. Where networks share a station's name, all are NETWORK.STATION. */
bool sw_read_specfem_table(sw_table *table, sw_pool *pool, sw_case_receiver *stations,
                           sw_error *error);

#endif
