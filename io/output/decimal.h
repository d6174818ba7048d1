/* Numbers as text that reads back to the same double, at several times the speed of printf. */
#ifndef SW_IO_OUTPUT_DECIMAL_H
#define SW_IO_OUTPUT_DECIMAL_H

enum { SW_DECIMAL_SIZE = 32, SW_LEAST_POWER = -294, SW_GREATEST_POWER = 342 };

typedef struct {
  long double of_ten[SW_GREATEST_POWER - SW_LEAST_POWER + 1];
} sw_powers;

void sw_powers_init(sw_powers *powers);

/* Writes at most 17 digits and no closing zero, and returns the end. It may use SW_DECIMAL_SIZE
 * bytes on the way. */
char *sw_decimal(const sw_powers *powers, double value, char *text);

#endif
