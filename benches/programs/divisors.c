#include "twin.h"

static int isPrime(int p) {
  int limit = (int)sqrt(p);
  for (int d = 3; d <= limit; d += 2)
    if (p % d == 0) return 0;
  return 1;
}

int main(void) {
  int n = input();
  double c = 0;
  for (int p = 3; p <= n; p += 2) {
    int a = n, b = p;
    while (b > 0) {
      int r = a % b;
      a = b, b = r;
    }
    c += isPrime(p) + a;
  }
  answer(c);
}
