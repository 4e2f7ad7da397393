/* Between the host's doubles and a kernel's floats, in place. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* To the nearest float, or else to the one on its other side. A number that floats cannot come near
 * becomes NaN, so that its point fails. */
void narrow_numbers(void *numbers, size_t count, bool rounds_away);

void widen_numbers(void *numbers, size_t count);
