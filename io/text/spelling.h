/* Turns a formula as people type it into the spelling that muParser reads, and refuses what
 * muParser would quietly misread: 1,5 and x=7 and 0<x<1. */
#ifndef SW_IO_TEXT_SPELLING_H
#define SW_IO_TEXT_SPELLING_H

#include "io/text/symbols.h"
#include "kernels/support/error.h"

#include <stdint.h>

/* The variables, in the order of their SW_USES_… bits. */
extern const char *const sw_variable_names[4];

typedef struct {
  char *text;         /* release it with free(), also after a failure */
  unsigned variables; /* SW_USES_… */
  uint64_t functions; /* bit k: it calls sw_formula_functions[k] */
} sw_spelling;

bool sw_spell(const char *text, const sw_constants *constants, sw_spelling *spelling,
              sw_error *error);

/* The length of the name at the start of the text, or 0. */
int sw_identifier_length(const char *text);

#endif
