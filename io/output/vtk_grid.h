/* A drawing in a file, as an unstructured grid of VTKHDF 1.0. */
#ifndef SW_IO_OUTPUT_VTK_GRID_H
#define SW_IO_OUTPUT_VTK_GRID_H

#include "io/output/drawing.h"
#include "io/output/hdf.h"

#define SW_VTK_POINT_DATA "/VTKHDF/PointData"
#define SW_VTK_FIELD SW_VTK_POINT_DATA "/u"

/* A bound on the size of a grid's datasets. */
double sw_vtk_grid_bytes(int64_t points, int64_t cells);

/* The points, the cells and their data: lay them out, share the file, then fill them. */
void sw_vtk_grid_add(const sw_hdf *file, const sw_drawing *drawing,
                     const sw_cell_estimates *estimates, sw_error *error);
void sw_vtk_grid_fill(const sw_hdf *file, const sw_drawing *drawing,
                      const sw_cell_estimates *estimates, sw_error *error);

/* Takes the grid from another file of the same folder instead. */
void sw_vtk_grid_link(const sw_hdf *file, const char *other_file, sw_error *error);

/* The same two steps for a field. */
void sw_vtk_field_add(const sw_hdf *file, const sw_drawing *drawing, const sw_named_field *field,
                      bool single, sw_error *error);
void sw_vtk_field_fill(const sw_hdf *file, const sw_drawing *drawing, const sw_named_field *field,
                       sw_error *error);

#endif
