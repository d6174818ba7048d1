/* What names, units and attributes mean in grid files. Attributes follow the CF conventions. */
#ifndef SW_IO_GRID_CONVENTIONS_H
#define SW_IO_GRID_CONVENTIONS_H

#include "io/grid/file.h"

/* In metres; 0 if the text is no unit of length. */
double sw_length_unit(const char *text);

/* Takes the role, and any unit, from a name such as "depth", "Easting (km)" or "x_m". */
void sw_name_axis(sw_file_axis *axis, const char *name);
sw_axis_role sw_role_of(const char *name);

/* In metres a second, from a name such as "vp (km/s)"; 0 if it has no such unit. */
double sw_speed_unit_in(const char *name);

/* A variable's attributes. Those that are absent, or of the other type, are empty. */
typedef struct {
  const void *variable;
  int (*numbers)(const void *variable, const char *name, double *values, int most);
  sw_short_text (*text)(const void *variable, const char *name);
} sw_attributes;

/* The axis must have its name and its positions, which were stored in this type. */
void sw_take_axis_attributes(sw_file_axis *axis, sw_sample_type type,
                             const sw_attributes *attributes);

/* The file must have its type. `unwritten` is what samples hold that were never written, or NaN. */
bool sw_take_value_attributes(sw_grid_file *file, const sw_attributes *attributes, double unwritten,
                              sw_error *error);

/* NetCDF's value for such samples; NaN for bytes, all of whose values count. */
double sw_netcdf_unwritten(sw_sample_type type);

/* Whether a variable of this name and rank serves others, and so is no candidate for a grid. */
bool sw_is_auxiliary(const char *name, int rank);

#endif
