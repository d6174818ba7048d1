/* The reference matrices of the kernels, in the operator's precision and store. */
#ifndef SW_KERNELS_OPERATOR_TABLES_H
#define SW_KERNELS_OPERATOR_TABLES_H

#include "kernels/operator/internal.h"

bool sw_attach_line_tables(sw_operator *op, sw_kernel *kernel, sw_error *error);

/* For the interior if `map` is null, else for the side that it maps onto. */
bool sw_attach_site_tables(sw_operator *op, const sw_kind *kind, const sw_side_map *map,
                           sw_site_tables *tables, sw_error *error);

bool sw_attach_collapsed_tables(sw_operator *op, const sw_kind *kind, sw_collapsed_tables *tables,
                                sw_error *error);

#endif
