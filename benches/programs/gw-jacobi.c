#include "twin.h"

static void turn(double *x, double *y, double c, double s) {
  double p = *x, q = *y;
  *x = c * p - s * q, *y = s * p + c * q;
}

int main(void) {
  int n = input(), m = 0;
  double(*a)[n + 1] = calloc(n + 1, sizeof *a), (*v)[n + 1] = calloc(n + 1, sizeof *v), b = 0;
  for (int i = 1; i <= n; i++) {
    v[i][i] = 1;
    for (int j = 1; j <= i; j++) a[i][j] = a[j][i] = gw_rnd();
  }
  for (int l = 1; l <= 8; l++)
    for (int i = 1; i < n; i++)
      for (int j = i + 1; j <= n; j++) {
        if (fabs(a[i][j]) < 1e-13) continue;
        double h = (a[j][j] - a[i][i]) / (2 * a[i][j]), t = 1 / (fabs(h) + sqrtf(h * h + 1));
        if (h < 0) t = -t;
        double c = 1 / sqrtf(t * t + 1), s = t * c;
        for (int k = 1; k <= n; k++) turn(&a[k][i], &a[k][j], c, s);
        for (int k = 1; k <= n; k++) turn(&a[i][k], &a[j][k], c, s), turn(&v[k][i], &v[k][j], c, s);
      }
  for (int i = 1; i <= n; i++)
    if (a[i][i] > b) b = a[i][i], m = i;
  answer(b + fabs(v[1][m]));
}
