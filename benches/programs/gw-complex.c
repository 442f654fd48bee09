#include "twin.h"

int main(void) {
  int n = input();
  float(*zr)[n + 1] = calloc(n + 1, sizeof *zr), (*zi)[n + 1] = calloc(n + 1, sizeof *zi), s = 0;
  for (int i = 1; i <= n; i++) {
    for (int j = 1; j <= n; j++) zr[i][j] = gw_rnd() - .5f, zi[i][j] = gw_rnd() - .5f;
    zr[i][i] = n;
  }
  for (int k = 1; k < n; k++) {
    float t = zr[k][k] * zr[k][k] + zi[k][k] * zi[k][k];
    for (int i = k + 1; i <= n; i++) {
      float t1 = (zr[i][k] * zr[k][k] + zi[i][k] * zi[k][k]) / t, t2 = (zi[i][k] * zr[k][k] - zr[i][k] * zi[k][k]) / t;
      zr[i][k] = t1, zi[i][k] = t2;
      for (int j = k + 1; j <= n; j++) {
        zr[i][j] -= zr[k][j] * t1 - zi[k][j] * t2;
        zi[i][j] -= zr[k][j] * t2 + zi[k][j] * t1;
      }
    }
  }
  for (int i = 1; i <= n; i++) s += fabsf(zi[i][i]);
  answer(s);
}
