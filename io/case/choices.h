/* The settings that a set-up or a checkpoint may decide in place of a case's defaults. */
#ifndef SW_IO_CASE_CHOICES_H
#define SW_IO_CASE_CHOICES_H

#include "io/case/case.h"
#include "io/text/node.h"

/* The sw_opening of each that a case leaves out, before its defaults are added. Without an
 * `accuracy`, only the search for the penalties is open. */
unsigned sw_case_openings(const sw_node *root);

/* Writes the model's settings into the document. */
bool sw_case_note_choices(const sw_case *spec, sw_error *error);

/* Closes each open setting with the value that `value_of` gives for its key. That may be null, for
 * what release 0.1 did. */
void sw_case_take_choices(sw_case *spec,
                          const char *(*value_of)(const void *context, const char *key),
                          const void *context);

#endif
