/* The blocks of a box whose cells are left open. */
#ifndef SW_SOLVER_ACCURACY_FIT_BOX_H
#define SW_SOLVER_ACCURACY_FIT_BOX_H

#include "solver/accuracy/forecast.h"

/* Also changes the outline's count of cells. */
void sw_set_blocks(sw_mesh_outline *box, const int64_t blocks[3]);

/* Those of a small box, whose survey stands for any other's. */
void sw_set_pilot_blocks(sw_mesh_outline *box);

/* For blocks of at most this width, against the box's present ones. Unless `roughness` is null,
 * they put its jumps on their faces where that takes few enough. */
sw_settings sw_box_settings(const sw_mesh_outline *box, const sw_roughness *roughness,
                            double width);

#endif
