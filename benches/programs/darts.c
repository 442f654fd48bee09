#include "twin.h"

double h[13];

int main(void) {
  int n = input(), c = 0;
  for (int i = 1; i <= n; i++) {
    double x = rnd(), y = rnd();
    if (x * x + y * y <= 1) c++;
    int d = (int)(6 * rnd());
    h[d + (int)(6 * rnd()) + 2]++;
  }
  answer(4.0 * c / n + h[7] / n);
}
