#include "twin.h"

double distances[501][501];

static void floyd(double d[][501], int n) {
  for (int k = 1; k <= n; k++)
    for (int i = 1; i <= n; i++)
      for (int j = 1; j <= n; j++)
        if (d[i][k] + d[k][j] < d[i][j]) d[i][j] = d[i][k] + d[k][j];
}

int main(void) {
  int n = input();
  for (int i = 1; i <= n; i++)
    for (int j = 1; j <= n; j++) distances[i][j] = 1 + (i * i * 7 + j * 13 + i * j) % 97;
  floyd(distances, n);
  double s = 0;
  for (int i = 1; i <= n; i++) s += distances[i][n + 1 - i];
  answer(s);
}
