/* Reading a case file. */
#ifndef SW_IO_CASE_LOAD_H
#define SW_IO_CASE_LOAD_H

#include "io/case/case.h"

/* Each override is "KEY.PATH=YAML_VALUE"; they apply in order. One that sets a key drops the keys
 * that rival it, as `time.steps` does `time.end`. The value `null` removes a key or list item. */
sw_case *sw_case_load(const char *path, const char *const *overrides, int override_count,
                      sw_error *error);

/* The same, with what a program hands over, or null. The case keeps none of that. With a text, the
 * path only names the case, and says where its own paths start from. */
struct sw_case_inputs;
sw_case *sw_case_load_given(const char *path, const struct sw_case_inputs *inputs,
                            const char *const *overrides, int override_count, sw_error *error);

/* As sw_case_load, with what messages put before an override in place of "setting ". */
sw_case *sw_case_load_labelled(const char *path, const char *const *overrides, int override_count,
                               const char *label, sw_error *error);

void sw_case_free(sw_case *spec);

#endif
