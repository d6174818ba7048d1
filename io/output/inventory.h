/* The hidden file that lists what sipwave wrote in a folder: a heading, then a name a line.
 * A name that ends in '/' is a subfolder with an inventory of its own. */
#ifndef SW_IO_OUTPUT_INVENTORY_H
#define SW_IO_OUTPUT_INVENTORY_H

#include "kernels/support/error.h"

#define SW_INVENTORY_FILE ".sipwave-files"

bool sw_inventory_has(const char *directory, const char *name);
bool sw_inventory_add(const char *directory, const char *name, sw_error *error);

/* Refuses an inventory that is not sipwave's, or is newer. It may be empty. */
bool sw_inventory_check(const char *directory, sw_error *error);

/* What removing the listed files would free, subfolders with inventories left out. */
double sw_inventory_bytes(const char *directory);

/* Removes the listed files, and the subfolders that this leaves empty. Empties the inventory. */
bool sw_inventory_remove_all(const char *directory, sw_error *error);

#endif
