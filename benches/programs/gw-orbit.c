#include "twin.h"

double y[5], z[5], f[5], d[5][5];

/* SQR is single, whatever its argument. */
static void forces(void) {
  double q = z[1] * z[1] + z[2] * z[2], r = q * sqrtf(q);
  f[1] = z[3], f[2] = z[4], f[3] = -z[1] / r, f[4] = -z[2] / r;
}

int main(void) {
  int n = input();
  double h = 1.0 / 1024;
  y[1] = 1, y[4] = 1.125;
  for (int m = 1; m <= n; m++) {
    for (int j = 1; j <= 4; j++) {
      for (int i = 1; i <= 4; i++) z[i] = j == 1 ? y[i] : j == 4 ? y[i] + d[3][i] : y[i] + d[j - 1][i] / 2;
      forces();
      for (int i = 1; i <= 4; i++) d[j][i] = h * f[i];
    }
    for (int i = 1; i <= 4; i++) y[i] += (d[1][i] + 2 * d[2][i] + 2 * d[3][i] + d[4][i]) / 6;
  }
  answer(y[1]);
}
