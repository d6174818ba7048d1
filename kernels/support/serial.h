/* One lock for the whole process, round calls into libraries that are not thread-safe, such as HDF5
 * and NetCDF. The thread that holds it may take it again. */
#ifndef SW_KERNELS_SUPPORT_SERIAL_H
#define SW_KERNELS_SUPPORT_SERIAL_H

void sw_serial_begin(void);
void sw_serial_end(void);

/* These go round long work that needs no lock, whether or not this thread holds it. */
int sw_serial_pause(void);
void sw_serial_resume(int paused);

#endif
