#include "twin.h"

int main(void) {
  int n = input();
  float(*a)[n + 1] = calloc(n + 1, sizeof *a), (*b)[n + 1] = calloc(n + 1, sizeof *b), (*c)[n + 1] = calloc(n + 1, sizeof *c);
  for (int i = 1; i <= n; i++)
    for (int j = 1; j <= n; j++) a[i][j] = gw_rnd(), b[i][j] = gw_rnd() - .5f;
  for (int i = 1; i <= n; i++)
    for (int j = 1; j <= n; j++) {
      float sum = 0;
      for (int k = 1; k <= n; k++) sum += a[i][k] * b[k][j];
      c[i][j] = sum;
    }
  float s = 0;
  for (int i = 1; i <= n; i++) s += fabsf(c[i][n + 1 - i]);
  answer(s);
}
