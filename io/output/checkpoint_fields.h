/* A checkpoint's fields. Each is stored cell by cell in the order of the whole mesh, so any number
 * of ranks can read it. All functions but the first are collective.
 *
 * HDF5 guards a file's layout and attributes with checksums; ours guard the datasets. They are sums
 * of a term for each value and its place, so the ranks can add them in any order. */
#ifndef SW_IO_OUTPUT_CHECKPOINT_FIELDS_H
#define SW_IO_OUTPUT_CHECKPOINT_FIELDS_H

#include "io/output/hdf.h"
#include "kernels/model/state.h"
#include "kernels/space/space.h"

/* Of values whose places begin at `first`. */
uint64_t sw_checksum_values(const double *values, int64_t first, int64_t count);

/* Of the cells' shapes and unknowns. */
uint64_t sw_checksum_space(const sw_space *space);

/* The values that a field has in the whole mesh. */
int64_t sw_field_total(const sw_mesh *mesh, const sw_state_field *field);

/* The dataset of the field with this number. */
sw_short_text sw_field_dataset(int number);

/* Both return the field's checksum. */
uint64_t sw_field_write(const sw_hdf *file, const sw_space *space, int number,
                        const sw_state_field *field, sw_error *error);
uint64_t sw_field_read(const sw_hdf *file, const sw_space *space, int number,
                       const sw_state_field *field, sw_error *error);

#endif
