#include <config.h>
#include <stdio.h>

#include "tally.h"

void tally_print(int count) {
    while (count-- > 0)
        putchar(TALLY_MARK);
    putchar('\n');
}
