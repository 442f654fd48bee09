#include "twin.h"

double a[64][64], b[64][64];

int main(void) {
  int n = 64, g = input(), p = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) a[i][j] = (i * i + 3 * j * j + i * j) % 7 < 3;
  for (int t = 1; t <= g; t++) {
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) {
        double s = -a[i][j];
        for (int k = -1; k <= 1; k++)
          for (int l = -1; l <= 1; l++) s += a[(i + k + n) % n][(j + l + n) % n];
        b[i][j] = 0;
        if (s == 3 || (s == 2 && a[i][j] != 0)) {
          b[i][j] = 1;
          p++;
        }
      }
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) a[i][j] = b[i][j];
  }
  answer(p);
}
