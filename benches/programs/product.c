#include "twin.h"

double a[601][601], b[601][601], c[601][601];

int main(void) {
  int n = input();
  for (int i = 1; i <= n; i++)
    for (int j = 1; j <= n; j++) {
      a[i][j] = (double)(i + j) / n;
      b[i][j] = (double)(i - j + 3) / n;
    }
  for (int i = 1; i <= n; i++)
    for (int j = 1; j <= n; j++) {
      double s = 0;
      for (int k = 1; k <= n; k++) s += a[i][k] * b[k][j];
      c[i][j] = s;
    }
  double t = 0;
  for (int i = 1; i <= n; i++) t = t + fabs(c[i][i]) + c[i][1];
  answer(t);
}
