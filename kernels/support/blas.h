/* OpenBLAS is called from our own threads, and must not start more. Its thread count is one for
 * the whole process. None of these functions changes OpenMP's. */
#ifndef SW_KERNELS_SUPPORT_BLAS_H
#define SW_KERNELS_SUPPORT_BLAS_H

/* Sets OpenBLAS to one thread. */
void sw_blas_serial(void);

/* The same, until the last thread that has borrowed OpenBLAS gives it back with its earlier count.
 */
void sw_blas_borrow(void);
void sw_blas_give_back(void);

#endif
