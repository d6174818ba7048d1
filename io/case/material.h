/* A material as a case gives it, and the coefficients that it makes at a point. */
#ifndef SW_IO_CASE_MATERIAL_H
#define SW_IO_CASE_MATERIAL_H

#include "io/case/case.h"
#include "io/grid/grid.h"

/* A formula or a grid. */
typedef struct sw_property {
  const sw_formula *formula;
  const sw_grid *grid;        /* has axes and values only in a case from sw_bind_grids */
  const struct sw_node *node; /* null if it is not given */
  unsigned uses;              /* SW_USES_… */
} sw_property;

typedef enum { SW_DRUDE, SW_LORENTZ, SW_DEBYE } sw_pole_kind;
enum { SW_POLE_STRENGTH, SW_POLE_FREQUENCY, SW_POLE_DAMPING, SW_POLE_TIME, SW_POLE_KEYS };

enum { SW_MAX_PROPERTIES = SW_MAX_MATERIAL_KEYS + SW_MAX_POLES * SW_POLE_KEYS };

struct sw_case_material {
  sw_case_group group;
  sw_property properties[SW_MAX_PROPERTIES]; /* by the keys of the physics, and then of each pole */
  int pole_count;
  sw_pole_kind poles[SW_MAX_POLES];
  bool has_quality;
  int matrix_size;                   /* 0 unless a key has a matrix */
  const struct sw_node *matrix_node; /* of the key that may have one, if it is given */
  sw_property *matrix;               /* [matrix_size²], by rows */
  unsigned uses;                     /* of all its properties */
};

/* The position of a pair of directions in xx yy zz yz xz xy, or in 2D in xx yy xy. */
static inline int sw_voigt_index(int dimension, int i, int j) {
  return i == j ? i : 3 * (dimension - 1) - i - j;
}

/* Fails unless the material suits a mesh of this dimension. */
bool sw_case_material_fits(const sw_case *spec, const sw_case_material *given, int dimension,
                           int components, sw_error *error);

/* Fails, with the place and the point, where the material is not physical. */
bool sw_case_material_at(const sw_case *spec, const sw_case_material *given, int dimension,
                         int components, const double x[3], sw_material *material, sw_error *error);

/* A property's value, or a failure with the place and the point. */
bool sw_property_at(const sw_property *property, int dimension, const double x[3], double *value,
                    sw_error *error);

/* These fill in what sw_medium's functions of the same names do. */
bool sw_case_losses_at(const sw_case *spec, const sw_case_material *given, int dimension,
                       int components, const double x[3], double losses[2], sw_error *error);
bool sw_case_poles_at(const sw_case *spec, const sw_case_material *given, int dimension,
                      const double x[3], sw_pole *poles, sw_error *error);

#endif
