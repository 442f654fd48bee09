#include "twin.h"

double x[51], y[51], z[51], u[51], v[51], w[51], m[51];

int main(void) {
  int n = 20, s = input();
  double h = .001, e = 0;
  for (int i = 1; i <= n; i++) x[i] = 3 * cos(i), y[i] = 3 * sin(i), z[i] = (double)i / n, m[i] = 1.0 / (100 + i);
  for (int t = 1; t <= s; t++) {
    for (int i = 1; i < n; i++)
      for (int j = i + 1; j <= n; j++) {
        double d1 = x[i] - x[j], d2 = y[i] - y[j], d3 = z[i] - z[j];
        double r = d1 * d1 + d2 * d2 + d3 * d3 + 1, f = h / (r * sqrt(r));
        u[i] -= d1 * m[j] * f, v[i] -= d2 * m[j] * f, w[i] -= d3 * m[j] * f;
        u[j] += d1 * m[i] * f, v[j] += d2 * m[i] * f, w[j] += d3 * m[i] * f;
      }
    for (int i = 1; i <= n; i++) x[i] += h * u[i], y[i] += h * v[i], z[i] += h * w[i];
  }
  for (int i = 1; i <= n; i++) e += m[i] * (u[i] * u[i] + v[i] * v[i] + w[i] * w[i]) / 2;
  answer(e);
}
