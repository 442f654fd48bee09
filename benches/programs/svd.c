#include "twin.h"

double a[101][101], u[101][101], v[101][101], d[101], e[101], w[101];

/* Makes w[k..] a reflection's vector. Returns the new first element, and sets the divisor h. */
static double reflection(int k, double s, double *h) {
  double g = w[k] < 0 ? sqrt(s) : -sqrt(s);
  *h = s - w[k] * g;
  w[k] -= g;
  return g;
}

static void reflect_row(double *row, const double *by, int from, int to, double h) {
  double s = 0;
  for (int j = from; j <= to; j++) s += row[j] * by[j];
  s /= h;
  for (int j = from; j <= to; j++) row[j] -= s * by[j];
}

static void rotate_columns(double x[][101], int rows, int j, double c, double s) {
  for (int i = 1; i <= rows; i++) {
    double p = x[i][j], q = x[i][j + 1];
    x[i][j] = c * p + s * q;
    x[i][j + 1] = c * q - s * p;
  }
}

static void bidiagonalize(int m, int n) {
  for (int k = 1; k <= n; k++) {
    double s = 0, h;
    for (int i = k; i <= m; i++) {
      w[i] = a[i][k];
      s += w[i] * w[i];
    }
    d[k] = reflection(k, s, &h);
    for (int j = k + 1; j <= n; j++) {
      s = 0;
      for (int i = k; i <= m; i++) s += w[i] * a[i][j];
      s /= h;
      for (int i = k; i <= m; i++) a[i][j] -= s * w[i];
    }
    for (int j = 1; j <= m; j++) reflect_row(u[j], w, k, m, h);
    if (k == n) break;
    s = 0;
    for (int j = k + 1; j <= n; j++) {
      w[j - 1] = a[k][j];
      s += a[k][j] * a[k][j];
    }
    e[k] = reflection(k, s, &h);
    for (int i = k + 1; i <= m; i++) reflect_row(a[i] + 1, w, k, n - 1, h);
    for (int i = 1; i <= n; i++) reflect_row(v[i] + 1, w, k, n - 1, h);
  }
}

static void sweep(int m, int n, int l, int k) {
  double f = d[l] * d[l] - d[k] * d[k], g = d[l] * e[l];
  for (int j = l; j < k; j++) {
    double h = sqrt(f * f + g * g), c = f / h, s = g / h;
    if (j > l) e[j - 1] = h;
    f = c * d[j] + s * e[j];
    e[j] = c * e[j] - s * d[j];
    g = s * d[j + 1];
    d[j + 1] *= c;
    rotate_columns(v, n, j, c, s);
    h = sqrt(f * f + g * g), c = f / h, s = g / h;
    d[j] = h;
    f = c * e[j] + s * d[j + 1];
    d[j + 1] = c * d[j + 1] - s * e[j];
    g = s * e[j + 1];
    e[j + 1] *= c;
    rotate_columns(u, m, j, c, s);
  }
  e[k - 1] = f;
}

int main(void) {
  int n = input(), m = n + 20, r = 300;
  double t = 0;
  for (int q = 1; q <= r; q++) {
    for (int i = 1; i <= m; i++) {
      for (int j = 1; j <= n; j++) a[i][j] = rnd() - .5;
      for (int j = 1; j <= m; j++) u[i][j] = v[i][j] = i == j;
    }
    bidiagonalize(m, n);
    for (int k = n; k >= 2; k--)
      for (;;) {
        int l = k;
        while (l > 1 && fabs(e[l - 1]) > 1e-15 * (fabs(d[l - 1]) + fabs(d[l]))) l--;
        if (l == k) break;
        sweep(m, n, l, k);
      }
    for (int j = 1; j <= n; j++) t += fabs(d[j] * u[1][j] * v[1][j]);
  }
  answer(t);
}
