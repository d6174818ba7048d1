/* The discrete space: each cell's degree, quadrature, material and mass, and each boundary face's
 * condition. The dense forms and the matrix-free operator both take all their data from here.
 *
 * Unknowns are mass-orthonormal everywhere: y = Lᵀc, where c holds a cell's coefficients in the
 * reference basis and LLᵀ is its mass matrix. So M is the identity, and M⁻¹A becomes the
 * symmetric B = L⁻¹AL⁻ᵀ. A cell's unknowns are indexed component·size + basis function. */
#ifndef SW_KERNELS_SPACE_SPACE_H
#define SW_KERNELS_SPACE_SPACE_H

#include "kernels/element/basis.h"
#include "kernels/element/quadrature.h"
#include "kernels/mesh/mesh.h"
#include "kernels/physics/medium.h"
#include "kernels/physics/quantity.h"
#include "kernels/space/mass_kind.h"
#include "kernels/support/observer.h"

typedef enum { SW_NEUMANN, SW_DIRICHLET, SW_ABSORBING } sw_condition;

typedef struct {
  int64_t mass;  /* where its L⁻¹ starts in inverse_mass_roots */
  uint16_t size; /* of the scalar basis */
  uint8_t components, degree;
  uint8_t points; /* a direction in its rule: degree + 1, or + 2 where not affine and C singular */
  uint8_t mass_kind; /* an sw_mass_kind */
  bool affine;
  bool uniform; /* ρ and C are the same all over it; σ may still vary */
  bool damping_varies;
  bool damped;       /* σ is not 0 at its first point */
  bool anisotropic;  /* somewhere in it */
  bool fluid;        /* it has a potential in place of the medium's displacement; see phases.h */
  bool relaxes;      /* its stiffness does; see attenuation.h */
  uint8_t pole_sets; /* see poles.h */
} sw_space_cell;

/* Of a stiffness that relaxes. Only a copy of a space, for the estimates, shows one of the last
 * two. */
typedef enum { SW_UNRELAXED, SW_RELAXING, SW_RELAXED } sw_stiffness_part;

typedef struct {
  const sw_mesh *mesh;
  sw_medium medium;
  int field_components;       /* of the field that users see: medium.components */
  const sw_physics **physics; /* [label_count], of cells */
  bool mixed;                 /* some label's is not the medium's own */
  sw_space_cell *cells;       /* [cell_count] */
  uint8_t *conditions;        /* [label_count]: the sw_condition of boundary faces, by label */
  double *inverse_mass_roots; /* see sw_space_cell.mass */
  /* [cell_count], or null. A cell that has one takes its material from it, not from the medium. */
  struct sw_projection **projections;
  struct sw_attenuation *attenuation; /* null if no cell has any */
  sw_stiffness_part part;
  bool has_poles, has_shores, has_reactive_walls; /* on any rank */
  int64_t global_unknowns;
  sw_rule rules[SW_SHAPE_COUNT][SW_MAX_RULE_POINTS + 1]; /* by points a direction */
  /* By degree and points a direction: the reference basis at each point, or null if not needed. */
  double *basis_values[SW_SHAPE_COUNT][SW_MAX_DEGREE + 1][SW_MAX_RULE_POINTS + 1];
} sw_space;

enum { SW_MAX_CELL_UNKNOWNS = SW_MAX_COMPONENTS * SW_MAX_BASIS_SIZE };

static inline const sw_physics *sw_cell_physics(const sw_space *space, sw_index cell) {
  return space->cells[cell].fluid ? &sw_acoustic : space->physics[space->mesh->cells[cell].label];
}

static inline sw_setting sw_space_setting(const sw_space *space, bool fluid) {
  return (sw_setting){space->medium.physics, space->mesh->dimension, space->field_components,
                      fluid};
}

static inline int sw_cell_components(const sw_space *space, sw_index cell) {
  return space->cells[cell].components;
}

static inline int sw_cell_unknowns(const sw_space *space, sw_index cell) {
  return space->cells[cell].components * space->cells[cell].size;
}

/* Of the field that users see there. A fluid shows its displacement. */
static inline int sw_shown_components(const sw_space *space, sw_index cell) {
  return space->cells[cell].fluid ? space->field_components : space->cells[cell].components;
}

static inline int sw_shown_unknowns(const sw_space *space, sw_index cell) {
  return sw_shown_components(space, cell) * space->cells[cell].size;
}

/* Whether it is affine and uniform, so that one sample stands for all its points. */
static inline bool sw_cell_is_plain(const sw_space *space, sw_index cell) {
  return space->cells[cell].affine && space->cells[cell].uniform;
}

/* Whether it is a plain simplex, whose forms need no quadrature. */
static inline bool sw_cell_is_modal(const sw_space *space, sw_index cell) {
  return sw_shapes[space->mesh->cells[cell].shape].simplex && sw_cell_is_plain(space, cell);
}

static inline const sw_rule *sw_cell_rule(const sw_space *space, sw_index cell) {
  return &space->rules[space->mesh->cells[cell].shape][space->cells[cell].points];
}

/* Points a direction in the rules for a cell's mass and loads, and for its errors. */
static inline int sw_mass_points(const sw_space *space, sw_index cell) {
  bool tensor = sw_shapes[space->mesh->cells[cell].shape].tensor;
  return tensor ? space->cells[cell].degree + 1 : space->cells[cell].points;
}

static inline int sw_error_points(const sw_space *space, sw_index cell) {
  return space->cells[cell].degree + 3;
}

/* The finer of its cells' rules. */
const sw_rule *sw_face_rule(const sw_space *space, sw_index face);

/* Whether a cell's u is a vector in space. The components of other fields do not turn. */
static inline bool sw_field_turns(const sw_space *space, sw_index cell) {
  return sw_cell_physics(space, cell)->field == SW_VECTOR_FIELD;
}

/* Whether a face has two cells of the same physics. Between others there is no flux. */
static inline bool sw_face_joins(const sw_space *space, sw_index face) {
  const sw_side *sides = space->mesh->faces[face].sides;
  return sides[1].cell != SW_NONE && (!space->mixed || sw_cell_physics(space, sides[0].cell) ==
                                                           sw_cell_physics(space, sides[1].cell));
}

/* For a face on the boundary, or one that joins. */
static inline int sw_face_components(const sw_space *space, sw_index face) {
  return sw_cell_components(space, space->mesh->faces[face].sides[0].cell);
}

/* The m × m matrix that turns the components of side 1 into those of side 0. It is the identity,
 * and the result false, unless the face is rotated and u is a vector. */
bool sw_face_turn(const sw_space *space, sw_index face, double *matrix);

/* Of a boundary face, for its cell's own unknown: a free fluid's potential is 0, and a fixed one's
 * has no slope. */
static inline sw_condition sw_face_condition(const sw_space *space, const sw_face *face) {
  sw_condition given = space->conditions[face->label];
  if (given == SW_ABSORBING || !space->cells[face->sides[0].cell].fluid)
    return given;
  return given == SW_NEUMANN ? SW_DIRICHLET : SW_NEUMANN;
}

/* Whether the face joins two cells or is Dirichlet. Other faces add nothing to B. */
static inline bool sw_face_penalised(const sw_space *space, sw_index face) {
  const sw_face *f = &space->mesh->faces[face];
  return f->sides[1].cell == SW_NONE ? sw_face_condition(space, f) == SW_DIRICHLET
                                     : sw_face_joins(space, face);
}

#endif
