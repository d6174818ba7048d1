/* The reference basis at the points of cells and of their sides. */
#ifndef SW_ESTIMATORS_LOCAL_TABLES_H
#define SW_ESTIMATORS_LOCAL_TABLES_H

#include "kernels/space/space.h"
#include "kernels/support/store.h"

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
} sw_basis_table;

typedef struct {
  const sw_space *space;
  sw_store store;
} sw_basis_tables;

bool sw_basis_tables_init(sw_basis_tables *tables, const sw_space *space, sw_error *error);
void sw_basis_tables_clear(sw_basis_tables *tables);

const sw_basis_table *sw_cell_table(const sw_basis_tables *tables, sw_index cell);
const sw_basis_table *sw_side_table(const sw_basis_tables *tables, sw_index face, int side);

/* Whether a face's tables are by polynomial rather than by point. */
bool sw_face_modal(const sw_space *space, sw_index face);

#endif
