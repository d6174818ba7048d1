/* HDF5 files, written whole and then renamed into place.
 *
 * Rank 0 lays a new file out. sw_hdf_share then opens it on all ranks, which fill its datasets.
 * The room on the disk is taken first, because HDF5 cannot close a file after a failed write.
 * Failures stay in the sw_error, and no call is skipped after one, so ranks keep in step. */
#ifndef SW_IO_OUTPUT_HDF_H
#define SW_IO_OUTPUT_HDF_H

#include "io/output/files.h"
#include "io/output/folder.h"

#include <hdf5.h>

typedef struct sw_hdf {
  hid_t id; /* negative where the file is not open, and then calls that write do nothing */
  sw_path path;
  const sw_comm *comm; /* of the ranks that write it */
  int folder;          /* while they do, a descriptor that MPI reaches it through; or -1 */
} sw_hdf;

/* A dataset's lengths, slowest first. Those after the first may be left 0 for fewer dimensions. */
typedef struct {
  int64_t rows, columns, layers;
} sw_hdf_shape;

/* Consecutive rows of a dataset. */
typedef struct {
  int64_t first, count;
} sw_hdf_rows;

/* `comm` is the folder's, or null for a file that rank 0 writes alone. `bytes` bounds the sum of
 * the datasets' sizes. The root gets the attributes `sipwave` = kind and `format`. */
void sw_hdf_create(sw_hdf *file, sw_folder *folder, const char *name, const sw_comm *comm,
                   const char *kind, int format, double bytes, sw_error *error);

/* Missing groups on the way are made. `data`, unless null, fills the dataset. */
void sw_hdf_add(const sw_hdf *file, const char *name, hid_t type, sw_hdf_shape shape,
                const void *data, sw_error *error);

/* Attributes of a group. A count of 0 gives a scalar. */
void sw_hdf_set(const sw_hdf *file, const char *group, const char *name, hid_t type, int count,
                const void *values, sw_error *error);
void sw_hdf_set_text(const sw_hdf *file, const char *group, const char *name, const char *text,
                     sw_error *error);

/* Makes `name` stand for the object of that name in another file of the same folder. */
void sw_hdf_link(const sw_hdf *file, const char *name, const char *other_file, sw_error *error);

/* Collective. Ends the laying out; false on all ranks if any has failed. */
bool sw_hdf_share(sw_hdf *file, sw_error *error);

/* HDF5 converts `type` to the dataset's own. */
void sw_hdf_write(const sw_hdf *file, const char *name, hid_t type, sw_hdf_rows rows,
                  const void *data, sw_error *error);

/* Collective. The same for ascending runs of rows, whose data follow each other. */
void sw_hdf_write_runs(const sw_hdf *file, const char *name, hid_t type, const sw_hdf_rows *runs,
                       int64_t run_count, const void *data, sw_error *error);

/* Collective. Puts the file in place, or drops it if any rank has failed. */
bool sw_hdf_commit(sw_hdf *file, bool durable, sw_error *error);

/* Reading is never collective. Opening refuses another kind of file, and a newer format. */
bool sw_hdf_open(sw_hdf *file, const char *path, const char *kind, int format, sw_error *error);
void sw_hdf_close(sw_hdf *file);

/* For a dataset that older files lack. The groups on its way must exist. */
bool sw_hdf_has(const sw_hdf *file, const char *name);

/* Lengths that the dataset lacks are given as 1. */
bool sw_hdf_measure(const sw_hdf *file, const char *name, sw_hdf_shape *shape, sw_error *error);

/* Fails unless each row has `width` values. */
bool sw_hdf_read(const sw_hdf *file, const char *name, hid_t type, const sw_hdf_rows *runs,
                 int64_t run_count, int64_t width, void *data, sw_error *error);

/* All rows, of which there may be `most`, with a zero after them. Release it with free(). */
void *sw_hdf_read_all(const sw_hdf *file, const char *name, hid_t type, int64_t width, int64_t most,
                      int64_t *rows, sw_error *error);

/* Attributes of the root. */
bool sw_hdf_get(const sw_hdf *file, const char *name, hid_t type, int count, void *values,
                sw_error *error);
bool sw_hdf_get_text(const sw_hdf *file, const char *name, sw_short_text *text, sw_error *error);

/* A type for texts padded to `size` bytes. Release it with H5Tclose. */
hid_t sw_hdf_text_type(size_t size);

/* Records that the file's contents are wrong, and returns false. */
bool sw_hdf_damaged(const sw_hdf *file, const char *what, sw_error *error);

#endif
