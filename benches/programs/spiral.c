#include "twin.h"

int main(void) {
  int n = input();
  double s = 0;
  for (int i = 1; i <= n; i++) {
    double t = 20.0 * i / n, r = pow(1 + t, 1.3), x = r * cos(t), y = r * sin(t);
    s += log(r + 2) * atan(y / (fabs(x) + 1)) + exp(-t) + pow(2, t / 9);
  }
  answer(s / n);
}
