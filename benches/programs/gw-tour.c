#include "twin.h"

float *x, *y;

static inline float d(int a, int b) { return sqrtf((x[a] - x[b]) * (x[a] - x[b]) + (y[a] - y[b]) * (y[a] - y[b])); }

int main(void) {
  int n = input(), *t = calloc(n + 1, sizeof *t), f;
  float s = 0;
  x = calloc(n + 1, sizeof *x), y = calloc(n + 1, sizeof *y);
  for (int i = 1; i <= n; i++) x[i] = gw_rnd(), y[i] = gw_rnd(), t[i] = i;
  t[0] = n;
  do {
    f = 0;
    for (int i = 1; i <= n - 2; i++)
      for (int j = i + 1; j <= n - 1; j++) {
        if (d(t[i - 1], t[j]) + d(t[i], t[j + 1]) > d(t[i - 1], t[i]) + d(t[j], t[j + 1]) - .00001f) continue;
        f = 1;
        for (int l = i, r = j; l < r; l++, r--) {
          int held = t[l];
          t[l] = t[r], t[r] = held;
        }
      }
  } while (f);
  for (int i = 1; i <= n; i++) s += d(t[i - 1], t[i]);
  answer(s);
}
