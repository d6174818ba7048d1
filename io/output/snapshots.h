/* The series of snapshots: a file for each, one for their geometry, and the index. All functions
 * that can fail are collective. */
#ifndef SW_IO_OUTPUT_SNAPSHOTS_H
#define SW_IO_OUTPUT_SNAPSHOTS_H

#include "io/output/checkpoint.h"
#include "io/output/plan.h"

#define SW_SNAPSHOT_KIND "snapshot"
enum { SW_SNAPSHOT_FORMAT = 1 };

typedef struct sw_snapshots sw_snapshots;

/* Collective. */
double sw_snapshots_bytes(const sw_output_plan *plan);

/* Goes on after the snapshots that `kept` counts, and removes later ones. */
sw_snapshots *sw_snapshots_create(sw_folder *folder, const sw_output_plan *plan,
                                  const sw_output_marks *kept, sw_error *error);
void sw_snapshots_free(sw_snapshots *snapshots);

bool sw_snapshots_add(sw_snapshots *snapshots, int64_t step, double time, int count,
                      const sw_named_field *fields, sw_error *error);

/* The same for the field at one of the frequencies. The last also writes their own index. */
bool sw_snapshots_add_frequency(sw_snapshots *snapshots, const sw_frequencies *frequencies,
                                int number, int count, const sw_named_field *fields,
                                sw_error *error);
sw_short_text sw_frequency_file(int number);

/* Brings the index up to date, which in a long series does not follow every snapshot. */
bool sw_snapshots_flush(sw_snapshots *snapshots, sw_error *error);

/* Flushes, waits for the disk and sets the snapshots' marks. */
bool sw_snapshots_sync(sw_snapshots *snapshots, sw_output_marks *marks, sw_error *error);

#endif
