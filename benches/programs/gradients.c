#include "twin.h"

double a[201][201], x[201], r[201], p[201], q[201];

static double dot(const double *x, const double *y, int n) {
  double s = 0;
  for (int i = 1; i <= n; i++) s += x[i] * y[i];
  return s;
}

static void apply(double a[][201], const double *x, double *y, int n) {
  for (int i = 1; i <= n; i++) y[i] = dot(a[i], x, n);
}

static void combine(double *y, double b, double c, const double *x, int n) {
  for (int i = 1; i <= n; i++) y[i] = b * y[i] + c * x[i];
}

int main(void) {
  int m = input(), n = 200;
  for (int i = 1; i <= n; i++)
    for (int j = 1; j <= n; j++) a[i][j] = 1.0 / (1 + abs(i - j));
  double t = 0;
  for (int k = 1; k <= m; k++) {
    for (int i = 1; i <= n; i++) x[i] = 0, r[i] = p[i] = rnd();
    double u = dot(r, r, n);
    for (int l = 1; l <= 20; l++) {
      apply(a, p, q, n);
      double w = dot(p, q, n);
      combine(x, 1, u / w, p, n);
      combine(r, 1, -u / w, q, n);
      double v = dot(r, r, n);
      combine(p, v / u, 1, r, n);
      u = v;
    }
    t += x[7];
  }
  answer(t);
}
