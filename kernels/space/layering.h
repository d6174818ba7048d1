/* The directions in which a cell's material is layered. */
#ifndef SW_KERNELS_SPACE_LAYERING_H
#define SW_KERNELS_SPACE_LAYERING_H

#include "kernels/space/subsamples.h"

/* Sets the mixture's normals and shares from the gradients of the moduli at the subsamples. */
void sw_find_layers(const sw_subsamples *samples, const sw_cell_medium *cell, sw_mixture *mixture);

#endif
