/* What the page's script gets from each kind of file in a run's folder. Null means failure.
 * A `brief` part is for one run of a comparison, and is smaller. */
#ifndef SW_IO_REPORT_PARTS_H
#define SW_IO_REPORT_PARTS_H

#include "kernels/support/error.h"

#include <jansson.h>

json_t *sw_report_energy(const char *directory, bool brief, sw_error *error);
json_t *sw_report_traces(const char *directory, bool brief, sw_error *error);
json_t *sw_report_table(const char *directory, const char *name, sw_error *error);
json_t *sw_report_field(const char *directory, sw_error *error);

#endif
