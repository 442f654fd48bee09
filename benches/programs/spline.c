#include "twin.h"

double x[501], y[501], c[501], u[501];

static double spline(int n, double t) {
  int l = 1, h = n;
  do {
    int q = (l + h) / 2;
    if (x[q] > t) h = q;
    else l = q;
  } while (h - l > 1);
  double w = x[h] - x[l], a = (x[h] - t) / w, b = 1 - a;
  return a * y[l] + b * y[h] + ((a * a * a - a) * c[l] + (b * b * b - b) * c[h]) * (w * w) / 6;
}

int main(void) {
  int m = input(), n = 500;
  double s = 0;
  for (int k = 1; k <= m; k++) {
    for (int i = 1; i <= n; i++) x[i] = i + rnd() / 2, y[i] = rnd();
    c[1] = u[1] = c[n] = 0;
    for (int i = 2; i <= n - 1; i++) {
      double g = (x[i] - x[i - 1]) / (x[i + 1] - x[i - 1]), p = g * c[i - 1] + 2;
      double d = (y[i + 1] - y[i]) / (x[i + 1] - x[i]) - (y[i] - y[i - 1]) / (x[i] - x[i - 1]);
      c[i] = (g - 1) / p;
      u[i] = (6 * d / (x[i + 1] - x[i - 1]) - g * u[i - 1]) / p;
    }
    for (int i = n - 1; i >= 1; i--) c[i] = c[i] * c[i + 1] + u[i];
    for (int j = 1; j <= 1000; j++) s += spline(n, 2 + (n - 3) * rnd());
  }
  answer(s);
}
