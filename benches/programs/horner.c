#include "twin.h"

/* As if it were in another file. */
__attribute__((noipa)) static double polynomial(const double *c, int n, double x) {
  double y = 0;
  for (int i = n; i >= 0; i--) y = y * x + c[i];
  return y;
}

int main(void) {
  int n = input();
  double c[13], s = 0;
  for (int i = 0; i <= 12; i++) c[i] = 1.0 / (i + 1);
  for (int i = 1; i <= n; i++) s += polynomial(c, 12, (double)i / n);
  answer(s / n);
}
