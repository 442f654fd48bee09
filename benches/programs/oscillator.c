#include "twin.h"

static double a(double x) { return x - x * x * x; }

int main(void) {
  int n = input();
  double h = 20.0 / n, x = .5, v = 0;
  for (int i = 1; i <= n; i++) {
    double k1 = a(x), k2 = a(x + h * v / 2);
    double k3 = a(x + h * (v + h * k1 / 2) / 2), k4 = a(x + h * (v + h * k2 / 2));
    x += h * (v + h * (k1 + k2 + k3) / 6);
    v += h * (k1 + 2 * k2 + 2 * k3 + k4) / 6;
  }
  answer(x);
}
