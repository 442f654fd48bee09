#include "twin.h"

static double f(double x) { return sin(x) * exp(-x / 9) + log(1 + x) * cos(3 * x) + atan(x) + pow(x, 1.5); }

int main(void) {
  int n = input();
  double h = 10.0 / n, s = f(0) + f(10), w = 4;
  for (int i = 1; i < n; i++, w = 6 - w) s += w * f(i * h);
  answer(s * h / 3);
}
