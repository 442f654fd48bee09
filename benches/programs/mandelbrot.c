#include "twin.h"

int main(void) {
  int n = input();
  double t = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      double a = 3.0 * j / n - 2, b = 3.0 * i / n - 1.5, x = 0, y = 0;
      int k = 0;
      do {
        double z = x * x - y * y + a;
        y = 2 * x * y + b;
        x = z;
      } while (++k < 200 && x * x + y * y <= 4);
      t += k;
    }
  answer(t);
}
