/* What the SIMD kernels need to know of a batch of cells. The same for every instruction set.
 *
 * A kernel has two halves. `publish` writes a record for each side into the batch's slot: the
 * value u, and -1/2 of the traction times ds, weighted as the flux is. `finish` takes the
 * differences between its own and its neighbours' records and completes B·input. Sizes and offsets
 * count vectors of lanes. */
#ifndef SW_KERNELS_SIMD_KERNEL_H
#define SW_KERNELS_SIMD_KERNEL_H

#include "kernels/element/basis.h"
#include "kernels/physics/sizes.h"
#include "kernels/simd/fetch.h"
#include "kernels/space/mass_kind.h"

#include <stdint.h>

typedef enum {
  SW_BOX,       /* tensor cells whose operator splits into one-dimensional ones; see simd/box.h */
  SW_TENSOR,    /* other tensor cells: sum factorisation */
  SW_SIMPLEX,   /* affine, uniform simplices: sparse products on modal coefficients */
  SW_COLLAPSED, /* other simplices: those products, and sum factorisation between modes and points
                 */
  SW_TABLE      /* all else: dense products with the reference basis at quadrature points */
} sw_family;

/* These differentiate along sw_simplex_directions, and store their records cell by cell. */
static inline bool sw_of_simplices(sw_family family) {
  return family == SW_SIMPLEX || family == SW_COLLAPSED;
}

/* The form in which C is stored. With W = √|J_e| · J⁻¹:
 *   law        metric in the cell   metric on a side   moduli
 *   scalar     R with RRᵀ = WWᵀ     W Wᵀ·normal        one number (one component only)
 *   isotropic  W                    W                  direct, transposed, trace
 *   matrix     W                    W                  C, packed
 * R and symmetric matrices are packed by the rows of their lower triangle. Kernels apply factors
 * and their transposes, never their rounded products, whose null modes could turn negative. */
typedef enum { SW_SCALAR_LAW, SW_ISOTROPIC_LAW, SW_MATRIX_LAW } sw_law;

static inline int sw_packed(int row, int column) {
  return row >= column ? row * (row + 1) / 2 + column : column * (column + 1) / 2 + row;
}

/* Simplex kernels differentiate along these rows, which gives Dubiner's basis the most zeros. */
static const double sw_simplex_directions[3][3] = {
    {1, 0, 0}, {-0.5, 1, 0}, {-1 / 3.0, -1 / 3.0, 1}};

/* One quantity among a batch's coefficients. */
typedef struct {
  int offset;
  int step; /* from point to point; 0 where it is constant */
} sw_stream;

/* A reference matrix in the kernel's precision, as panels [rows / SW_PANEL][columns][SW_PANEL]. */
enum { SW_PANEL = 8 };
typedef struct {
  int rows, columns;
  const void *panels;
} sw_matrix;

/* The reference basis at a site's points: its values, and its derivative along each axis.
 *
 * A prism's basis is a triangle's times a line's, and its points lie in layers. There the matrices
 * are the triangle's, and `heights` takes the line's modes to each layer's values, and to its
 * slopes. The first has no rows where the modes are those values. */
typedef struct {
  sw_matrix forward[4], transposed[4];
  int layers; /* 0 on other cells */
  sw_matrix heights[2], transposed_heights[2];
} sw_site_tables;

/* A simplex's rule is a cube's, collapsed. At its points, Dubiner's basis is a product of one
 * factor for each axis. These are [points][modes of a line, a triangle and a tetrahedron]. */
typedef struct {
  const void *factors[3];
  int widths[3];
} sw_collapsed_tables;

/* The interior of the cells, or one of their sides. Values at points carry the root of their
 * weight, so that no kernel meets a weight. */
typedef struct {
  int count;          /* of points, or of modes */
  int traction_count; /* sides: fewer than count on simplices */
  int record;         /* sides: where in the slot; by component, values and then tractions */
  int sign;           /* sides: where the factor of the neighbour's record is; -1 is Dirichlet */
  sw_stream metric, moduli, penalty;
  sw_stream weights; /* sides of a `weighted` kernel: M of space/flux.h, and on a box the other's */
  double normal[3];  /* sides: -1/2 of sw_shape_side.normal, in the directions of the gradient */
  sw_site_tables tables; /* the table family */
} sw_site;

/* One-dimensional operators, in the kernel's precision. The first three act on folded lines. */
typedef struct {
  const void *value, *slope; /* [points]: at the lower end */
  const void *derivative;    /* [points][points] */
  const void *embedding;     /* [points][degree + 1] */
  const void *points;        /* [points]: where they are in [0, 1] */
} sw_line_tables;

/* Some lanes' neighbours across a side, for all families but those of simplices. */
typedef struct {
  int32_t batch, record;
  int32_t pattern;     /* a shuffle of what is gathered so far, or of the source before, and this */
  int32_t permutation; /* of the side's points; 0 is none */
} sw_lane_source;

enum { SW_MAX_SIDE_POINTS = (SW_MAX_DEGREE + 2) * (SW_MAX_DEGREE + 2) };

/* One lane's neighbour across a side of a simplex. Those records are stored cell by cell. */
typedef struct {
  int32_t batch;
  uint16_t record;
  uint8_t lane;
  bool dirichlet;
} sw_neighbour;

/* A simplex's record fills whole vectors, padded if need be. But a few scalars over are not worth
 * another vector a cell: these stay in lanes, after the side's other records. */
static inline int sw_record_tail(int size, int lanes) {
  return size % lanes <= lanes / 4 ? size % lanes : 0;
}

static inline int sw_record_blocks(int size, int lanes) {
  return (size - sw_record_tail(size, lanes) + lanes - 1) / lanes;
}

typedef struct sw_kernel sw_kernel;

typedef struct {
  const sw_kernel *kernel;
  const void *coefficients; /* L⁻¹ comes first */
  const void *input;
  void *slot;
  void *scratch;
  sw_fetch_queue *queue;

  /* For `finish` alone. */
  void *const *slots;             /* by batch */
  const sw_neighbour *neighbours; /* [side][lane] */
  const sw_lane_source *sources;  /* side after side */
  const uint8_t *source_counts;   /* [side], each at least 2 */
  const void *patterns;           /* vectors of integers as wide as the scalars */
  const uint8_t (*permutations)[SW_MAX_SIDE_POINTS];
  double scale;
  void *result;
} sw_task;

struct sw_kernel {
  sw_family family;
  sw_law law;
  sw_mass_kind mass_kind;
  int dimension, components, degree;
  int size;   /* of the scalar basis */
  int points; /* a direction */
  int side_count;
  sw_site interior; /* with count 0 if the kernel works on a side alone */
  sw_site sides[SW_MAX_SIDES];
  sw_line_tables lines;
  sw_collapsed_tables collapsed;
  /* Its sides have `weights`. With one component, tensor and table kernels need none: theirs are
   * part of the sides' moduli. */
  bool weighted;
  bool aligned_solid; /* of the tensor family: see simd/solid.h */
  bool trilinear;     /* then `edges` stands in for every metric; see simd/trilinear.h */
  sw_stream edges;
  int coefficient_count;
  int published_count; /* the first coefficients, which are all that `publish` reads */
  int slot_size;

  /* Set by the back end. */
  int scratch_size;
  int pauses;   /* about how often the two halves together call sw_fetch_some */
  double flops; /* a cell and application; counted for the simplex family only */
  const struct sw_law_functions *law_functions;
  void (*publish)(const sw_task *task);
  void (*finish)(const sw_task *task);
};

/* Of the entries of L⁻¹. */
static inline int sw_mass_count(const sw_kernel *kernel) {
  if (kernel->mass_kind == SW_MASS_TRIANGLE)
    return sw_packed(kernel->size, 0);
  return kernel->mass_kind == SW_MASS_DIAGONAL ? kernel->size : 1;
}

#endif
