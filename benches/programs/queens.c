#include "twin.h"

int q[21];
double c[21], u[41], d[41];

static void mark(int r, int k, int n, double v) { c[k] = u[r + k] = d[r - k + n] = v; }

int main(void) {
  int n = input(), s = 0, r = 1;
  for (;;) {
    int k = ++q[r];
    if (k > n) {
      if (--r == 0) break;
      mark(r, q[r], n, 0);
    } else if (c[k] == 1 || u[r + k] == 1 || d[r - k + n] == 1) {
      continue;
    } else if (r < n) {
      mark(r, k, n, 1);
      q[++r] = 0;
    } else {
      s++;
    }
  }
  answer(s);
}
