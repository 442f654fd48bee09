#include "twin.h"

double x[4097], y[4097];

static void fft(int m, int n) {
  for (int i = 1, j = 1; i < n; i++) {
    if (i < j) {
      double t = x[j];
      x[j] = x[i], x[i] = t;
      t = y[j];
      y[j] = y[i], y[i] = t;
    }
    int k = n / 2;
    for (; k < j; k /= 2) j -= k;
    j += k;
  }
  for (int l = 1; l <= m; l++) {
    int l1 = 1 << l, l2 = l1 / 2;
    double u1 = 1, u2 = 0, w1 = cos(M_PI / l2), w2 = -sin(M_PI / l2);
    for (int j = 1; j <= l2; j++) {
      for (int i = j; i <= n; i += l1) {
        int p = i + l2;
        double t1 = x[p] * u1 - y[p] * u2, t2 = x[p] * u2 + y[p] * u1;
        x[p] = x[i] - t1, y[p] = y[i] - t2;
        x[i] += t1, y[i] += t2;
      }
      double t = u1 * w1 - u2 * w2;
      u2 = u1 * w2 + u2 * w1;
      u1 = t;
    }
  }
}

int main(void) {
  int m = 12, n = 1 << m, r = input();
  double e = 0;
  for (int q = 1; q <= r; q++) {
    for (int i = 1; i <= n; i++) x[i] = 1.0 / (i + q), y[i] = 0;
    fft(m, n);
    e = e + x[2] + y[7];
  }
  answer(e);
}
