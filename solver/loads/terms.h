/* The pieces that loads are made of. Whatever is a fixed pattern in space times a signal in time
 * is integrated once, so that a step costs no formula but the signal's. */
#ifndef SW_TERMS_H
#define SW_TERMS_H

#include "solver/problem.h"

/* A source's signal, or else a formula in t. */
typedef struct {
  const sw_case_source *source;
  sw_case_field formula;
} sw_signal;

/* What one cell gets: `values` times a signal, or, for boundary data that are no such product,
 * the matrix `values` times the data at the face's points. */
typedef struct {
  sw_index cell;
  int32_t signal;  /* SW_NONE for a matrix */
  int first, rows; /* the unknowns that it adds to */
  double *values;  /* [rows], or [rows][point_count·components]; null if all are zero */
  const sw_case_field *data;
  int point_count;
  double (*points)[3]; /* [point_count] */
} sw_term;

typedef struct {
  const sw_problem *problem;
  int64_t signal_count, term_count, formula_count;
  sw_signal *signals;    /* [signal_count] */
  sw_term *terms;        /* [term_count] */
  sw_formula **formulas; /* [formula_count]: the factors that were made for them */
  bool whole_forcing;    /* the forcing is no product, and must be integrated at each step */
  struct {
    int64_t signals, terms, formulas;
  } capacity;
} sw_terms;

void sw_terms_clear(sw_terms *terms);

/* The signal's number, or SW_NONE on failure. */
int32_t sw_terms_add_signal(sw_terms *terms, sw_signal signal, sw_error *error);

/* Appends so many empty terms, and returns the first. */
sw_term *sw_terms_extend(sw_terms *terms, int64_t count, sw_error *error);

/* Makes an empty term a copy of `values` times a signal. Threads may fill different terms. */
bool sw_term_fill(sw_term *term, sw_index cell, int32_t signal, int first, int rows,
                  const double *values, sw_error *error);

/* A field whose component a is that of `pattern` times signal first_signal + a. */
typedef struct {
  sw_case_field pattern;
  int32_t first_signal; /* SW_NONE if the field is not of this form */
} sw_separated_field;

bool sw_terms_separate(sw_terms *terms, const sw_case_field *field, sw_separated_field *separated,
                       sw_error *error);

bool sw_terms_add_sources(sw_terms *terms, sw_error *error);
bool sw_terms_add_forcing(sw_terms *terms, sw_error *error);
bool sw_terms_add_boundary_data(sw_terms *terms, sw_error *error);

double sw_boundary_data_bytes(const sw_problem *problem);

#endif
