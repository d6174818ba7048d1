/* The records of simplices. The neighbours of a batch lie in many other batches, so records are
 * stored cell by cell: each lane then reads whole cache lines, and a transposition brings them back
 * into lanes. */
#ifndef SW_KERNELS_SIMD_RECORDS_H
#define SW_KERNELS_SIMD_RECORDS_H

#include "kernels/simd/kernel.h"
#include "kernels/simd/lanes.h"

/* Of one cell's record for a side; see sw_record_tail. */
typedef struct {
  int blocks, tail;
} record_shape;

INLINE record_shape shape_of_record(int size) {
  return (record_shape){sw_record_blocks(size, LANES), sw_record_tail(size, LANES)};
}

INLINE int record_length(record_shape n) {
  return n.blocks * LANES + n.tail;
}

INLINE void store_record(record_shape n, const vec *record, vec *restrict out) {
  for (int i = n.blocks * LANES; i < record_length(n); i++)
    out[i] = record[i];
  for (int block = 0; block < n.blocks; block++) {
    vec rows[LANES];
    UNROLLED_FOR (int i = 0; i < LANES; i++)
      rows[i] = record[block * LANES + i];
    transpose(rows);
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
      out[lane * n.blocks + block] = rows[lane];
  }
}

INLINE void record_differences(record_shape n, const sw_task *task, int side,
                               vec *restrict differences) {
  static const real signs[2] = {1, -1};
  const sw_neighbour *neighbours = task->neighbours + side * LANES;
  const vec *own = (const vec *)task->slot + side * record_length(n);
  const vec *other[LANES];
  real sign[LANES];
  UNROLLED_FOR (int lane = 0; lane < LANES; lane++) {
    other[lane] = (const vec *)task->slots[neighbours[lane].batch] + neighbours[lane].record;
    sign[lane] = signs[neighbours[lane].dirichlet];
  }
  for (int block = 0; block < n.blocks; block++) {
    vec rows[LANES];
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
      rows[lane] = own[lane * n.blocks + block] - sign[lane] * other[lane][block];
    transpose(rows);
    UNROLLED_FOR (int i = 0; i < LANES; i++)
      differences[block * LANES + i] = rows[i];
  }
  for (int i = n.blocks * LANES; i < record_length(n); i++) {
    vec across = {0};
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++) {
      int far_lane = neighbours[lane].lane;
      across[lane] = sign[lane] * other[lane][i - far_lane * n.blocks][far_lane];
    }
    differences[i] = own[i] - across;
  }
}

#endif
