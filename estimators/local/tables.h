/* The reference basis at the points of cells and of their sides. */
#ifndef SW_TABLES_H
#define SW_TABLES_H

#include "kernels/space/space.h"
#include "kernels/support/intern.h"

/* Each point has four padded rows: the three reference derivatives and the value. */
enum { SW_VALUE_ROW = 3, SW_TABLE_ROWS = 4 };

/* Rows are scaled by the root of the point's weight, so that products summed over the points are
 * integrals. Where coefficients are constant on simplices, the "points" are the fewer polynomials
 * of an orthonormal basis, which give the same sums. */
typedef struct {
  int count;          /* of points */
  int gradient_count; /* the derivatives vanish from this point on */
  int columns;        /* the padded size of the basis */
  double *rows;       /* [count][SW_TABLE_ROWS][columns] */
  double (
      *products)[SW_TABLE_ROWS][SW_TABLE_ROWS]; /* [count + 1]: of each point's rows; their sum */
} sw_table;

typedef struct {
  const sw_space *space;
  sw_intern keys;
  sw_table *tables; /* [keys.count] */
  int64_t capacity;
} sw_tables;

bool sw_tables_init(sw_tables *tables, const sw_space *space, sw_error *error);
void sw_tables_clear(sw_tables *tables);

const sw_table *sw_cell_table(const sw_tables *tables, sw_index cell);
const sw_table *sw_side_table(const sw_tables *tables, sw_index face, int side);

/* Whether a face's tables are by polynomial rather than by point. */
bool sw_face_modal(const sw_space *space, sw_index face);

/* Whether one sample stands for all points. */
static inline bool sw_cell_constant(const sw_space *space, sw_index cell) {
  return space->cells[cell].affine && space->cells[cell].uniform;
}

#endif
