/* All that sets one physics apart from another. Each is one file beside this, and a row in
 * the table below. The estimators and the kernels see only the ρ and C that it makes. */
#ifndef SW_KERNELS_PHYSICS_PHYSICS_H
#define SW_KERNELS_PHYSICS_PHYSICS_H

#include "kernels/physics/material.h"

enum { SW_MAX_MATERIAL_KEYS = 12 };

/* A number that users give for a material. */
typedef struct {
  const char *name;
  enum { SW_ABOVE_ZERO, SW_FROM_ZERO, SW_ANY_SIGN } sign;
  bool required;
  const char *usual; /* its default, as text; else it is 0 when left out */
  /* A material has all the keys of one form above 0, and none of another. */
  int form;
  bool speed;
  bool matrix;      /* it may be a matrix, which then is C in place of what `make` gives */
  unsigned quality; /* it is no part of C, but the Q of P waves (1), of S waves (2), or of both */
} sw_material_key;

/* The numbers of a material at one point, each of which has its key's sign. */
typedef struct {
  int dimension;
  bool si_units;
  unsigned given;                      /* a bit for each key */
  double values[SW_MAX_MATERIAL_KEYS]; /* by key */
} sw_material_values;

/* Why they make no material. */
typedef struct {
  int key, other_key; /* the one to blame, and one that has a part in it, or the same */
  char cause[200];
} sw_material_fault;

/* Which of sw_material's three numbers an isotropic C has. */
typedef enum {
  SW_DIRECT_STIFFNESS,  /* (c, 0, 0) */
  SW_CURL_STIFFNESS,    /* (c, -c, 0) */
  SW_ELASTIC_STIFFNESS, /* (μ, μ, λ), or a Voigt matrix */
} sw_stiffness_form;

typedef struct sw_physics {
  const char *name, *title;

  /* The field u. */
  enum { SW_SCALAR_FIELD, SW_VECTOR_FIELD, SW_FREE_COMPONENTS } field;
  const char *field_name;
  const char *field_unit; /* in SI; null if there is no telling */
  bool si_on_request;     /* its materials are in SI units only if a case says so */

  /* The field that shares the energy in joules with u, if that is no displacement. */
  enum { SW_NO_PARTNER, SW_PARTNER_VELOCITY, SW_PARTNER_H } partner;

  /* What ½∫ ρ u'² + ∇u : C : ∇u is, and its SI unit by dimension from 1, or nulls. */
  const char *energy_name, *energy_units[3];

  /* Materials. `make` gets one that is isotropic and all zeros. */
  sw_material_key keys[SW_MAX_MATERIAL_KEYS + 1]; /* up to one without a name */
  bool (*make)(const sw_material_values *given, sw_material *material, sw_material_fault *fault);
  sw_stiffness_form stiffness;
  double (*pole_unit)(
      bool si_units); /* the ρ of a relative strength of 1; null if it has no poles */

  /* Boundaries and sources. */
  const char *neumann_word, *dirichlet_word; /* its users' own, or null */
  bool moments;                              /* a source may be a moment tensor */
  bool currents;                             /* a source's load is minus its wavelet's rate */

  /* Null, or else a refusal of 1D meshes, and a warning of cells with four-sided faces. A physics
   * with that warning has simplices in a box by default. */
  const char *against_lines, *against_four_sides;

  bool matched;                          /* a perfectly matched layer is known to be stable in it */
  bool walls;                            /* a boundary may have an impedance */
  const struct sw_physics *out_of_plane; /* null, or the same with its field across a 2D mesh */
  const char *starter;                   /* a commented case that runs as it is */
} sw_physics;

/* The table. */
#define SW_EACH_PHYSICS(ROW) ROW(sw_acoustic) ROW(sw_elastic) ROW(sw_maxwell) ROW(sw_general)

#define SW_DECLARE_PHYSICS(name) extern const sw_physics name;
SW_EACH_PHYSICS(SW_DECLARE_PHYSICS)

/* Up to a null pointer. */
extern const sw_physics *const sw_all_physics[];

/* Null if there is none of that name, in any letter case. */
const sw_physics *sw_physics_called(const char *name);

/* Fills in the names, and returns their number. */
enum { SW_MAX_PHYSICS = 16 };
int sw_physics_names(const char *names[SW_MAX_PHYSICS]);

/* `chosen` counts for SW_FREE_COMPONENTS alone. */
int sw_physics_components(const sw_physics *physics, int dimension, int chosen);

/* The number of the key with this name, in any letter case; or -1. */
int sw_physics_key(const sw_physics *physics, const char *name);

/* Fills in all of a material but a matrix, or else the fault. */
bool sw_physics_material(const sw_physics *physics, const sw_material_values *given,
                         sw_material *material, sw_material_fault *fault);

#endif
