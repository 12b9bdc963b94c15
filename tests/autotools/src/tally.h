#ifndef TALLY_H
#define TALLY_H

void tally_print(int count);

#endif
