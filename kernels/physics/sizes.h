/* The most entries that u and ∇u have at a point. */
#ifndef SW_KERNELS_PHYSICS_SIZES_H
#define SW_KERNELS_PHYSICS_SIZES_H

enum { SW_MAX_COMPONENTS = 6, SW_MAX_GRADIENT = 3 * SW_MAX_COMPONENTS };

#endif
