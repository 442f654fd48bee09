#include "twin.h"

int a[40001];

int main(void) {
  int n = input(), l = 10 * n / 3, s = 0;
  for (int i = 1; i <= l; i++) a[i] = 2;
  for (int j = 1; j <= n; j++) {
    int q = 0;
    for (int i = l; i >= 1; i--) {
      int x = 10 * a[i] + q * i, d = 2 * i - 1;
      q = x / d;
      a[i] = x % d;
    }
    a[1] = q % 10;
    s += q / 10;
  }
  answer(s);
}
