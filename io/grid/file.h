/* A grid file as it describes itself, and the formats that can read one. */
#ifndef SW_IO_GRID_FILE_H
#define SW_IO_GRID_FILE_H

#include "io/grid/source.h"
#include "kernels/support/pool.h"

#include <stdio.h>
#include <sys/stat.h>

enum { SW_MAX_FILE_RANK = 8, SW_MAX_FILL_MARKERS = 8, SW_FILE_HEAD_SIZE = 4096 };

/* What an index's name or attributes say that it runs along. */
typedef enum { SW_AXIS_UNNAMED, SW_AXIS_X, SW_AXIS_Y, SW_AXIS_UP, SW_AXIS_DOWN } sw_axis_role;

typedef struct {
  int64_t count;
  sw_short_text name;
  sw_axis_role role;
  double *positions; /* [count]; null if the file has none */
  double precision;  /* how far their storage may have moved them */
  double unit;       /* in metres; 0 if the file does not say */
  bool angular;      /* in degrees, which only a range can turn into lengths */
  bool loose;        /* the positions may not be meant as such, so no range contradicts them */
  bool unordered;    /* a range may name its ends in either order */
  const char *guess; /* how they were guessed, if they were; a range then replaces them */
} sw_file_axis;

/* A box of samples, by the file's indices. */
typedef struct {
  int64_t first[SW_MAX_FILE_RANK], count[SW_MAX_FILE_RANK];
} sw_grid_block;

typedef struct sw_grid_file sw_grid_file;

/* The keys that only some formats take. */
enum { SW_TAKES_DATASET = 1, SW_TAKES_MEMBER = 2, SW_TAKES_COLUMN = 4, SW_TAKES_LAYOUT = 8 };

typedef struct {
  const char *name; /* as in "model.nc is NAME" */
  unsigned takes;
  /* Fills the rank, the axes and the type, and whatever else the file says. */
  bool (*describe)(sw_grid_file *file, sw_error *error);
  /* Gives the numbers as stored, in floats if the file is `single` and else in doubles. */
  bool (*read)(const sw_grid_file *file, const sw_grid_block *block, void *values, sw_error *error);
} sw_grid_format;

extern const sw_grid_format sw_hdf5_format, sw_netcdf_format, sw_npy_format, sw_raw_format,
    sw_segy_format, sw_lattice_format, sw_array_format;

struct sw_grid_file {
  sw_grid_source source;
  const sw_grid_format *format;
  const char *full_path;
  struct stat status;
  unsigned char head[SW_FILE_HEAD_SIZE]; /* its first bytes, and zeros past its end */

  int rank;
  sw_file_axis axes[SW_MAX_FILE_RANK]; /* [rank], as stored: the slowest first */
  bool reversed;                       /* its users list the indices fastest first */

  /* Its indices of more than one sample, as its users list them, and what `axes` says of each. */
  int axis_count;
  int indices[3], coordinates[3];
  bool assigned; /* `coordinates` is filled */

  sw_sample_type type;
  bool single;           /* floats hold its values exactly */
  double factor, offset; /* a value is offset + factor · the stored number */
  bool wraps;            /* negative stored numbers stand for large unsigned ones */
  int marker_count;
  double markers[SW_MAX_FILL_MARKERS]; /* stored numbers that mean a missing sample */
  double valid[2];                     /* so do those outside this range */
  double speed_unit;                   /* in metres a second; 0 unless the values are speeds */

  void *state;   /* the format's own */
  sw_pool *pool; /* owns all of it */
};

/* Values in the file's units, with NaN or the case's `fill` for those that are missing. */
bool sw_grid_file_read(const sw_grid_file *file, const sw_grid_block *block, void *values,
                       sw_error *error);

/* The rest is for the formats. */

FILE *sw_grid_stream(const sw_grid_file *file, sw_error *error);

/* A block is made of rows along the last index. A row's start counts samples from the file's first.
 */
int64_t sw_block_rows(const sw_grid_file *file, const sw_grid_block *block);
int64_t sw_block_row_start(const sw_grid_file *file, const sw_grid_block *block, int64_t row);

static inline void sw_grid_store(const sw_grid_file *file, void *values, int64_t k, double value) {
  if (file->single)
    ((float *)values)[k] = (float)value;
  else
    ((double *)values)[k] = value;
}

/* Room for an axis's positions. */
bool sw_file_axis_allocate(sw_grid_file *file, sw_file_axis *axis, sw_error *error);

/* The position of `wanted` among the names, or with none wanted that of the only name. Otherwise
 * -1, and a message that asks for `key`. */
int sw_grid_choose(const sw_grid_file *file, const char *key, const char *wanted,
                   const char *const *names, int count, sw_error *error);

#endif
