#include "twin.h"

int main(void) {
  int n = input(), *p = calloc(n + 1, sizeof *p);
  float *a = calloc(n + 1, sizeof *a);
  for (int i = 1; i <= n; i++) a[i] = gw_rnd(), p[i] = i;
  for (int g = n / 2; g > 0; g /= 2)
    for (int i = g + 1; i <= n; i++)
      for (int j = i - g; j > 0 && a[p[j]] > a[p[j + g]]; j -= g) {
        int held = p[j];
        p[j] = p[j + g];
        p[j + g] = held;
      }
  answer(p[1] + p[n]);
}
