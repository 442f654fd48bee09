#include "twin.h"

double a[1000001];

static void sift(int i, int r) {
  double v = a[i];
  for (int j = 2 * i; j <= r; i = j, j = 2 * i) {
    if (j < r && a[j] < a[j + 1]) j++;
    if (v >= a[j]) break;
    a[i] = a[j];
  }
  a[i] = v;
}

int main(void) {
  int n = input();
  long x = 1;
  for (int i = 1; i <= n; i++) {
    x = 16807 * x % 2147483647;
    a[i] = x / 2147483647.0;
  }
  for (int l = n / 2; l >= 1; l--) sift(l, n);
  for (int r = n; r >= 2; r--) {
    double t = a[1];
    a[1] = a[r];
    a[r] = t;
    sift(1, r - 1);
  }
  double s = 0;
  for (int i = 1; i <= n; i++) s += a[i] * i / n;
  answer(s);
}
