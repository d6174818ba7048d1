/* Geometry and material at the points of a cell and of its sides. */
#ifndef SW_KERNELS_SPACE_SAMPLE_H
#define SW_KERNELS_SPACE_SAMPLE_H

#include "kernels/mesh/geometry.h"
#include "kernels/space/space.h"

/* Reference cells and sides count as having measure 1, as the rules' weights do. */
typedef struct {
  sw_mapped_point at;
  double volume;    /* |J_e|: the measure of an affine cell */
  double area;      /* on a side: |J_f| of the cell's whole side, so that ν = area / volume */
  double normal[3]; /* on a side: outward, of length 1 */
  sw_material material;
  double relaxing[2]; /* the shares of sw_attenuate */
} sw_sample;

typedef struct {
  const sw_space *space;
  sw_index cell;
  sw_cell_map map;
} sw_sampler;

void sw_sampler_init(sw_sampler *sampler, const sw_space *space, sw_index cell);

/* At a reference point of the cell. A uniform cell gives the same ρ and C everywhere. */
bool sw_sample_cell(const sw_sampler *sampler, const double reference[3], sw_sample *sample,
                    sw_error *error);

/* At a reference point of the cell that lies on `side`. Where a material jumps across the side,
 * this is the value from inside. A face's ds is weight · area · sw_side_map.share. */
bool sw_sample_side(const sw_sampler *sampler, int side, const double reference[3],
                    sw_sample *sample, sw_error *error);

/* All of a sample but its material. `side` is SW_NONE inside the cell. */
void sw_sample_geometry(const sw_cell_map *map, int side, const double reference[3],
                        sw_sample *sample);

/* Whether no entry of ρ or C differs by more than this share. */
bool sw_same_material(const sw_space *space, sw_index cell, const sw_material *a,
                      const sw_material *b, double share);

#endif
