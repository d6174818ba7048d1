/* What a case says about a grid file. Zero stands for a key that it leaves out. */
#ifndef SW_IO_GRID_SOURCE_H
#define SW_IO_GRID_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

/* How a file stores one number. */
typedef struct {
  char kind; /* 'f' for floating point, 'i' for signed and 'u' for unsigned integers */
  int size;  /* in bytes */
} sw_sample_type;

typedef enum { SW_ORDER_UNSAID, SW_ORDER_LITTLE, SW_ORDER_BIG } sw_byte_order;

/* What takes the place of a missing sample. */
typedef enum { SW_FILL_NOTHING, SW_FILL_NUMBER, SW_FILL_NEIGHBOURS } sw_grid_fill;

/* Where the first and the last sample lie along a coordinate, or where each of them does. */
typedef struct {
  int count;
  const double *values; /* [count], ascending or descending */
} sw_grid_range;

/* Numbers in memory, in place of a file. */
typedef struct {
  const char *name;
  int rank;
  int64_t shape[3]; /* [rank], the slowest index first */
  bool single;      /* floats, not doubles */
  const void *values;
} sw_grid_array;

typedef struct {
  const char *path;           /* or what messages call the array */
  const sw_grid_array *array; /* null for a file */
  const char *dataset, *member, *column;

  sw_sample_type type;
  sw_byte_order byte_order;
  int64_t header; /* bytes before the values */
  int64_t record; /* the Fortran record in which they begin, from 1 */

  int shape_count, axis_count;
  int64_t shape[3];        /* [shape_count], the slowest index first */
  int coordinates[3];      /* [axis_count], likewise: 0 for x, 1 for y, 2 for z */
  sw_grid_range ranges[3]; /* by coordinate */
  double mesh_unit;        /* in metres */

  double missing;    /* as stored, if `has_missing` */
  double fill_value; /* before `scale` */
  double scale;      /* multiplies the values */
  sw_grid_fill fill;
  bool has_missing;
  bool overrules; /* axes and ranges hold even where the file says otherwise */
  bool nearest;   /* else multilinear */
  bool extend;    /* the edge values hold at any distance, not only for one spacing */
} sw_grid_source;

#endif
