/* The form of a cell's mass factor. */
#ifndef SW_KERNELS_SPACE_MASS_KIND_H
#define SW_KERNELS_SPACE_MASS_KIND_H

/* L⁻¹ is one number on affine, uniform cells; else diagonal on tensor cells, whose mass is
 * always integrated at the basis's own points; else a lower triangle, packed by rows. */
typedef enum { SW_MASS_SCALAR, SW_MASS_DIAGONAL, SW_MASS_TRIANGLE } sw_mass_kind;

#endif
