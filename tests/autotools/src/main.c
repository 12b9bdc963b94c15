#include "tally.h"

int main(void) {
    tally_print(3);
    return 0;
}
