/* report.html: one page, with no outside parts, on a run, an estimate or a comparison. */
#ifndef SW_IO_REPORT_REPORT_H
#define SW_IO_REPORT_REPORT_H

#include "io/output/folder.h"

/* Collective. Reads only the folder's files, of which summary.json must be there. Its time, its
 * memory and the page's size are bounded, however large the run.
 *
 * A comparison's summary has "runs", with their files in the subfolders of sw_run_folder, and
 * may have "sweep": {"penalty_scales": […], "steps": […], "stable": [scale][step],
 * "limits": [the true limit at each scale, or null], "estimate": {"penalty_scale", "step"}}. */
bool sw_report_write(sw_folder *folder, sw_error *error);

#endif
