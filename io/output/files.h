/* Plain files, with errors that name the file and the mend. */
#ifndef SW_IO_OUTPUT_FILES_H
#define SW_IO_OUTPUT_FILES_H

#include "kernels/support/error.h"

#include <limits.h>
#include <stddef.h>

#define SW_CASE_FILE "case.yaml"
#define SW_SUMMARY_FILE "summary.json"
#define SW_ENERGY_FILE "energy.csv"
#define SW_TRACE_TABLE_FILE "receivers.csv"
#define SW_TRACE_FILE "receivers.h5"
#define SW_SERIES_FILE "snapshots.hdf.series"
#define SW_CHECKPOINT_FILE "checkpoint.h5"
#define SW_HISTOGRAM_FILE "histograms.json"
#define SW_ESTIMATE_FILE "estimate.hdf"
#define SW_REPORT_FILE "report.html"
#define SW_POWER_FILE "power.csv"
#define SW_POWER_SPECTRUM_FILE "power_spectrum.csv"
#define SW_JOULES_FILE "joules.csv"
#define SW_IMPULSE_FILE "impulse.csv"
#define SW_FREQUENCY_SERIES_FILE "frequencies.hdf.series"

/* The subfolders of a comparison's runs and of a case's shots, both counted from 0. */
sw_short_text sw_run_folder(int number);
sw_short_text sw_shot_folder(int number);

/* A path that is too long comes out empty, and so fails to open. */
typedef struct {
  char text[PATH_MAX];
} sw_path;

sw_path sw_path_join(const char *directory, const char *name);

/* The hidden name beside it, under which a file is written until it is whole. */
sw_path sw_path_partial(const char *path);

bool sw_file_exists(const char *path);

/* These record the failure that errno describes, and return false. */
bool sw_fail_writing(const char *path, sw_error *error);
bool sw_fail_reading(const char *path, sw_error *error);

/* Fails if a stored format's version is above the one that this build reads. */
bool sw_check_format(const char *path, double version, int known, sw_error *error);

/* Sets errno on failure. */
bool sw_write_all(int descriptor, const void *data, size_t bytes);

/* Waits until a file, or a folder's entries, are on the disk. */
bool sw_file_sync(const char *path, sw_error *error);

/* Starts the same and does not wait, so that the disk works while the run goes on. */
void sw_file_start_sync(const char *path);

/* Writes the partial file of `path`. If the file system can, it sets `reserve` bytes aside, so that
 * writing within them cannot fail for lack of room. */
bool sw_partial_write(const char *path, const void *data, size_t bytes, double reserve,
                      sw_error *error);

/* Puts the partial file in the place of `path`. A durable one also survives a loss of power. */
bool sw_partial_commit(const char *path, bool durable, sw_error *error);
void sw_partial_discard(const char *path);

/* How messages name the ways to open an output folder. A program may add how it is asked for each.
 */
#define SW_MEND_OTHER_FOLDER "choose another output folder"
#define SW_MEND_START_AGAIN "start again in place of the earlier run"
#define SW_MEND_RESUME "go on from the checkpoint"

#endif
