#include "twin.h"

int main(void) {
  int m = input(), c = 0;
  for (long n = 3; n <= m; n += 2) {
    long r = 1, b = 2;
    for (long e = n - 1; e > 0; e /= 2) {
      if (e % 2) r = r * b % n;
      b = b * b % n;
    }
    if (r == 1) c++;
  }
  answer(c);
}
