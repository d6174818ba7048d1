/* The table that kernels/generate/gauss_table.c writes. */
#ifndef SW_KERNELS_ELEMENT_GAUSS_TABLE_H
#define SW_KERNELS_ELEMENT_GAUSS_TABLE_H

enum { SW_MAX_RULE_POINTS = 12 }; /* a direction */

/* [alpha][count][i] holds a point and its weight. */
extern const double sw_gauss_table[3][SW_MAX_RULE_POINTS + 1][SW_MAX_RULE_POINTS][2];

#endif
