/* Dense products with a reference matrix, for several vectors at once. */
#ifndef SW_KERNELS_SIMD_PRODUCTS_H
#define SW_KERNELS_SIMD_PRODUCTS_H

#include "kernels/simd/kernel.h"
#include "kernels/simd/lanes.h"

/* Entry i of vector k is data[i·step + k·next]. */
typedef struct {
  vec *data;
  int step, next;
} vectors;

/* As many sums as fit in the registers. */
enum { MOST_SUMS = SIMD_BYTES == 64 ? 24 : 12, MOST_VECTORS = 4 };

INLINE void panel_product(int rows, int count, const real *entries, int columns, vectors in,
                          vectors out, bool add) {
  vec sums[SW_PANEL][MOST_VECTORS];
  UNROLLED_FOR (int i = 0; i < rows; i++)
    UNROLLED_FOR (int k = 0; k < count; k++)
      sums[i][k] = add ? out.data[i * out.step + k * out.next] : (vec){0};
  for (const vec *x = in.data; columns > 0; columns--, entries += SW_PANEL, x += in.step)
    UNROLLED_FOR (int i = 0; i < rows; i++)
      UNROLLED_FOR (int k = 0; k < count; k++)
        sums[i][k] += entries[i] * x[k * in.next];
  UNROLLED_FOR (int i = 0; i < rows; i++)
    UNROLLED_FOR (int k = 0; k < count; k++)
      out.data[i * out.step + k * out.next] = sums[i][k];
}

INLINE void panel_products(int rows, int count, const real *entries, int columns, vectors in,
                           vectors out, bool add) {
  UNROLLED_FOR (int width = MOST_VECTORS; width > 0; width--)
    for (; width * rows <= MOST_SUMS && count >= width && (count != width + 1 || width < 3);
         count -= width) {
      panel_product(rows, width, entries, columns, in, out, add);
      in.data += width * in.next;
      out.data += width * out.next;
    }
}

/* out = matrix·in, or out += matrix·in, for `count` vectors. */
static void table_product(const sw_matrix *matrix, int count, vectors in, vectors out, bool add) {
  const real *entries = matrix->panels;
  int columns = matrix->columns;
  int left = matrix->rows;
  for (; left >= SW_PANEL;
       left -= SW_PANEL, out.data += SW_PANEL * out.step, entries += SW_PANEL * columns)
    panel_products(SW_PANEL, count, entries, columns, in, out, add);
  UNROLLED_FOR (int rows = 1; rows < SW_PANEL; rows++)
    if (rows == left)
      panel_products(rows, count, entries, columns, in, out, add);
}

#endif
