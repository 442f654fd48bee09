#include "twin.h"

double a[1001][1002], x[1001];

static void pivot(int k, int n) {
  int p = k;
  for (int i = k + 1; i <= n; i++)
    if (fabs(a[i][k]) > fabs(a[p][k])) p = i;
  for (int j = k; j <= n + 1; j++) {
    double t = a[k][j];
    a[k][j] = a[p][j];
    a[p][j] = t;
  }
}

int main(void) {
  int n = input();
  for (int i = 1; i <= n; i++)
    for (int j = 1; j <= n + 1; j++) a[i][j] = 1.0 / (1 + abs(n - i - j));
  for (int k = 1; k < n; k++) {
    pivot(k, n);
    for (int i = k + 1; i <= n; i++) {
      double f = a[i][k] / a[k][k];
      for (int j = k; j <= n + 1; j++) a[i][j] -= f * a[k][j];
    }
  }
  double t = 0;
  for (int i = n; i >= 1; i--) {
    double s = a[i][n + 1];
    for (int j = i + 1; j <= n; j++) s -= a[i][j] * x[j];
    x[i] = s / a[i][i];
    t += fabs(x[i]);
  }
  answer(t);
}
