#include "twin.h"

int main(void) {
  int n = input(), s = 0, *a = calloc(n + 1, sizeof *a);
  for (int i = 2; i <= n; i++) a[i] = 1;
  for (int d = 1; d <= n; d++) {
    int c = 0;
    for (int i = n; i >= 2; i--) {
      int x = a[i] * 10 + c;
      c = x / i;
      a[i] = x - c * i;
    }
    s += c;
  }
  answer(s);
}
