#include "twin.h"

double a[2000001];
int s[201];

int main(void) {
  int n = input(), p = 2;
  long x = 1;
  for (int i = 1; i <= n; i++) {
    x = 16807 * x % 2147483647;
    a[i] = x / 2147483647.0;
  }
  s[1] = 1, s[2] = n;
  while (p > 0) {
    int l = s[p - 1], r = s[p];
    p -= 2;
    do {
      int i = l, j = r;
      double v = a[(l + r) / 2];
      do {
        while (a[i] < v) i++;
        while (a[j] > v) j--;
        if (i > j) break;
        double t = a[i];
        a[i++] = a[j];
        a[j--] = t;
      } while (i <= j);
      if (i < r) s[++p] = i, s[++p] = r;
      r = j;
    } while (l < r);
  }
  double t = 0;
  for (int i = 1; i <= n; i++) t += a[i] * i / n;
  answer(t);
}
