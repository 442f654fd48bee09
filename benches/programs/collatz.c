#include "twin.h"

int main(void) {
  int n = input(), m = 0;
  for (int i = 1; i <= n; i++) {
    int k = 0;
    for (long x = i; x != 1; k++) x = x % 2 ? 3 * x + 1 : x / 2;
    if (k > m) m = k;
  }
  answer(m);
}
