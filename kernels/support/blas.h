/* OpenBLAS is called from our own threads, and must not start more. */
#ifndef SW_BLAS_H
#define SW_BLAS_H

void sw_blas_serial(void);

#endif
