#include "twin.h"

int main(void) {
  int n = input();
  float *x = calloc(n + 1, sizeof *x), *p = calloc(n + 1, sizeof *p), pi = 4 * atanf(1), s = 0;
  for (int i = 0; i < n; i++) x[i] = gw_rnd() - .5f;
  for (int k = 0; k < n; k++) {
    float re = 0, im = 0, w = 2 * pi * k / n;
    for (int i = 0; i < n; i++) re += x[i] * cosf(w * i), im -= x[i] * sinf(w * i);
    s += p[k] = sqrtf(re * re + im * im);
  }
  answer(s);
}
