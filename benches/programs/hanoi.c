#include "twin.h"

int f[41], t[41];
double p[4], m;

static void move(int n) {
  if (n == 0) return;
  f[n - 1] = f[n], t[n - 1] = 6 - f[n] - t[n];
  move(n - 1);
  p[f[n]]--, p[t[n]]++, m++;
  f[n - 1] = 6 - f[n] - t[n], t[n - 1] = t[n];
  move(n - 1);
}

int main(void) {
  int n = input();
  p[1] = n, f[n] = 1, t[n] = 3;
  move(n);
  answer(m + p[3]);
}
