/* Brings a vector's ghosts up to date: those across a face from an owned cell, and no others. */
#ifndef SW_KERNELS_OPERATOR_GHOSTS_H
#define SW_KERNELS_OPERATOR_GHOSTS_H

#include "kernels/operator/cell_data.h"

typedef struct sw_ghosts sw_ghosts;

/* For the cells of `first_tier` and above. Unless `data` is null, it is for that and not for the
 * operator's vectors. */
sw_ghosts *sw_ghosts_create(const sw_operator *op, const sw_cell_data *data, int first_tier,
                            sw_error *error);
void sw_ghosts_free(sw_ghosts *ghosts);

/* For the main thread. The vector's owned cells may change once `begin` has returned. */
void sw_ghosts_begin(sw_ghosts *ghosts, void *vector);
void sw_ghosts_poll(sw_ghosts *ghosts);
void sw_ghosts_end(sw_ghosts *ghosts);

#endif
