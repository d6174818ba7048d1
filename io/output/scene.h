/* What the report draws over its picture of the waves: the sources, the outlines of the materials
 * and the open sides. They are stored beside the slice. */
#ifndef SW_IO_OUTPUT_SCENE_H
#define SW_IO_OUTPUT_SCENE_H

#include "io/output/plan.h"
#include "io/output/slice.h"

#define SW_SCENE_SOURCES SW_SLICE_GROUP "/sources"   /* x, y, z */
#define SW_SCENE_SIDES SW_SLICE_GROUP "/open_sides"  /* a normal, and the place along it */
#define SW_SCENE_OUTLINES SW_SLICE_GROUP "/outlines" /* as below */

enum { SW_MOST_SCENE_SOURCES = 200, SW_SCENE_BYTES = 1 << 13 };

/* Collective. By pixel, a bit for a jump to the next across, and one for the next up. Release it
 * with free(). */
uint8_t *sw_find_outlines(const sw_slice *slice, const sw_drawing *drawing, sw_error *error);

void sw_scene_add(const sw_hdf *file, const sw_slice *slice, const uint8_t *outlines,
                  const sw_output_plan *plan, sw_error *error);

#endif
