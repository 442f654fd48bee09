#include "twin.h"

static void seat(const int *f, int m, int p, long *t) {
  int g[21];
  if (m == 0) {
    ++*t;
    return;
  }
  for (int i = 1; i <= m; i++) {
    if (abs(f[i] - p) == 1) continue;
    int k = 0;
    for (int j = 1; j <= m; j++)
      if (j != i) g[++k] = f[j];
    seat(g, m - 1, f[i], t);
  }
}

int main(void) {
  int f[21], n = input();
  long t = 0;
  for (int i = 1; i <= n; i++) f[i] = i;
  seat(f, n, -5, &t);
  answer(t);
}
