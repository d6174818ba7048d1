#include "solver/loads/terms.h"

#include "io/text/product.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

void sw_terms_clear(sw_terms *terms) {
  for (int64_t i = 0; i < terms->term_count; i++) {
    free(terms->terms[i].values);
    free(terms->terms[i].points);
  }
  for (int64_t i = 0; i < terms->formula_count; i++)
    sw_formula_free(terms->formulas[i]);
  free(terms->signals);
  free(terms->terms);
  free(terms->formulas);
}

int32_t sw_terms_add_signal(sw_terms *terms, sw_signal signal, sw_error *error) {
  if (!sw_reserve(&terms->signals, &terms->capacity.signals, terms->signal_count + 1, sizeof signal,
                  error))
    return SW_NONE;
  terms->signals[terms->signal_count] = signal;
  return (int32_t)terms->signal_count++;
}

sw_term *sw_terms_extend(sw_terms *terms, int64_t count, sw_error *error) {
  /* One spare, so that a count of 0 has an array to point into. */
  if (!sw_reserve(&terms->terms, &terms->capacity.terms, terms->term_count + count + 1,
                  sizeof(sw_term), error))
    return NULL;
  sw_term *added = &terms->terms[terms->term_count];
  memset(added, 0, (size_t)count * sizeof *added);
  terms->term_count += count;
  return added;
}

bool sw_term_fill(sw_term *term, sw_index cell, int32_t signal, int first, int rows,
                  const double *values, sw_error *error) {
  int zeros = 0;
  while (zeros < rows && values[zeros] == 0)
    zeros++;
  if (zeros == rows)
    return true;
  *term = (sw_term){.cell = cell, .signal = signal, .first = first, .rows = rows};
  term->values = sw_new(double, rows, error);
  if (term->values)
    memcpy(term->values, values, (size_t)rows * sizeof *values);
  return term->values != NULL;
}

bool sw_terms_separate(sw_terms *terms, const sw_case_field *field, sw_separated_field *separated,
                       sw_error *error) {
  int components = terms->problem->space->components;
  if (!sw_reserve(&terms->formulas, &terms->capacity.formulas,
                  terms->formula_count + 2 * components, sizeof(sw_formula *), error))
    return false;
  *separated = (sw_separated_field){*field, SW_NONE};
  sw_formula **factors = &terms->formulas[terms->formula_count];
  for (int a = 0; a < components; a++) {
    if (!sw_formula_separate(field->formulas[field->list ? a : 0], &factors[2 * a],
                             &factors[2 * a + 1]))
      return true;
    terms->formula_count += 2;
  }
  separated->first_signal = (int32_t)terms->signal_count;
  separated->pattern.count = components;
  separated->pattern.list = true;
  for (int a = 0; a < components; a++) {
    separated->pattern.formulas[a] = factors[2 * a];
    sw_case_field in_time = {.count = 1,
                             .formulas = {factors[2 * a + 1]},
                             .uses = SW_USES_TIME,
                             .key = field->key,
                             .place = field->place};
    sw_terms_add_signal(terms, (sw_signal){.formula = in_time}, error);
  }
  return !sw_failed(error);
}
