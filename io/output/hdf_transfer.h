/* What reading and writing HDF5 datasets have in common. */
#ifndef SW_IO_OUTPUT_HDF_TRANSFER_H
#define SW_IO_OUTPUT_HDF_TRANSFER_H

#include "io/output/hdf.h"

/* Runs of a dataset's rows, and the memory that holds them one after the other. */
typedef struct {
  hid_t dataset, in_file, in_memory;
  sw_hdf_shape shape; /* with 1 for the lengths that the dataset lacks */
} sw_hdf_transfer;

/* End it after a failure too. */
bool sw_hdf_transfer_begin(sw_hdf_transfer *transfer, const sw_hdf *file, const char *name,
                           const sw_hdf_rows *runs, int64_t run_count);
void sw_hdf_transfer_end(const sw_hdf_transfer *transfer);

/* Properties for opening a file; release them with H5Pclose. Also stops HDF5 from printing. */
hid_t sw_hdf_access(void);

#endif
