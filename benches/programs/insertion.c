#include "twin.h"

double a[40001];

int main(void) {
  int n = input();
  for (int i = 1; i <= n; i++) a[i] = sin(i * i);
  for (int i = 2; i <= n; i++) {
    double v = a[i];
    int j = i - 1;
    for (; j >= 1 && a[j] > v; j--) a[j + 1] = a[j];
    a[j + 1] = v;
  }
  double t = 0;
  for (int i = 1; i <= n; i++) t += a[i] * i / n;
  answer(t);
}
