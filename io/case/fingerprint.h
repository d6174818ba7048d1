/* What a case comes to, as text: to repeat it, and to tell whether a run may be resumed with it. */
#ifndef SW_IO_CASE_FINGERPRINT_H
#define SW_IO_CASE_FINGERPRINT_H

#include "io/case/case.h"

/* YAML that repeats the run from any folder: with overrides, defaults and the model's later choices
 * filled in, full paths, and no output.directory. Release it with free(). */
char *sw_case_resolved_text(const sw_case *spec, sw_error *error);

/* Lines of text that hold all that decides a run's results but for its length, with checksums of
 * the files that the case names. Release it with free(). */
char *sw_case_fingerprint(const sw_case *spec, sw_error *error);

/* Where the case leaves the discretisation open, takes that of the run with this fingerprint. */
void sw_case_follow(sw_case *spec, const char *fingerprint);

/* Fails, naming the first difference, unless two fingerprints are the same. */
bool sw_case_check_same(const char *earlier, const char *now, sw_error *error);

#endif
