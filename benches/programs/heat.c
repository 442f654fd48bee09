#include "twin.h"

double u[202][202], v[202][202];

int main(void) {
  int n = 200, m = input();
  for (int i = 0; i <= n + 1; i++) u[i][0] = 100;
  for (int t = 1; t <= m; t++) {
    for (int i = 1; i <= n; i++)
      for (int j = 1; j <= n; j++) v[i][j] = (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]) / 4;
    for (int i = 1; i <= n; i++)
      for (int j = 1; j <= n; j++) u[i][j] = v[i][j];
  }
  double s = 0;
  for (int j = 1; j <= n; j++) s += u[n / 2][j];
  answer(s);
}
