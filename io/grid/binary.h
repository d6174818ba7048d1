/* Arrays of plain numbers in a file, whole or in pieces. */
#ifndef SW_IO_GRID_BINARY_H
#define SW_IO_GRID_BINARY_H

#include "io/grid/file.h"

typedef struct {
  int64_t offset; /* in the file */
  int64_t end;    /* among the array's bytes; the piece begins where the one before it ends */
} sw_binary_piece;

/* The state of a format whose `read` is sw_binary_read. */
typedef struct {
  bool big_endian;
  int64_t count;
  sw_binary_piece *pieces; /* [count] */
} sw_binary_layout;

double sw_binary_number(const unsigned char *bytes, sw_sample_type type, bool big_endian);

/* Gives the file the layout of one piece, from `offset` to its end. */
sw_binary_layout *sw_binary_whole(sw_grid_file *file, int64_t offset, bool big_endian,
                                  sw_error *error);

/* Reads some of the array's bytes. */
bool sw_binary_bytes(const sw_binary_layout *layout, FILE *stream, int64_t start, int64_t count,
                     unsigned char *bytes);

bool sw_binary_read(const sw_grid_file *file, const sw_grid_block *block, void *values,
                    sw_error *error);

#endif
