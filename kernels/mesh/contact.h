/* Parts of a mesh that meet other than face to face. */
#ifndef SW_KERNELS_MESH_CONTACT_H
#define SW_KERNELS_MESH_CONTACT_H

#include "kernels/mesh/mesh.h"
#include "kernels/mesh/sides.h"
#include "kernels/support/observer.h"

/* Refuses a whole mesh that covers some place twice, and warns of boundary faces that touch another
 * cell. Both are searches from the boundary faces: any overlap ends at some of them. */
bool sw_check_contacts(const sw_sides *sides, sw_error *error);

#endif
