#include "twin.h"

double a[1001][18], b[1001];

static int min(int x, int y) { return x < y ? x : y; }
static int max(int x, int y) { return x > y ? x : y; }

int main(void) {
  int r = input(), n = 1000;
  double t = 0;
  for (int q = 1; q <= r; q++) {
    int m = 2 + q % 6;
    for (int i = 1; i <= n; i++) {
      for (int j = max(1, i - m); j <= min(n, i + m); j++) a[i][j - i + m + 1] = 1.0 / (1 + q + abs(i - j));
      a[i][m + 1] = 4;
      b[i] = (double)i / n;
    }
    for (int k = 1; k < n; k++) {
      int l = min(n, k + m);
      for (int i = k + 1; i <= l; i++) {
        double f = a[i][k - i + m + 1] / a[k][m + 1];
        for (int j = k + 1; j <= l; j++) a[i][j - i + m + 1] -= f * a[k][j - k + m + 1];
        b[i] -= f * b[k];
      }
    }
    for (int i = n; i >= 1; i--) {
      double s = b[i];
      for (int j = i + 1; j <= min(n, i + m); j++) s -= a[i][j - i + m + 1] * b[j];
      b[i] = s / a[i][m + 1];
    }
    t += b[n / 2];
  }
  answer(t);
}
