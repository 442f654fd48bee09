#include "twin.h"

int main(void) {
  int n = input();
  double s = 0;
  for (int i = 1; i <= n; i++) {
    s += 1.0 / i;
    printf(" %-14d %-14g sum %g\n", i, sqrt(i), s);
  }
}
