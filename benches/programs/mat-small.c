#include "twin.h"

enum { M = 26, K = 300 };
double a[M][K], b[K][M], c[M][M];

int main(void) {
  int n = input();
  double s = 0;
  for (int i = 0; i < M; i++)
    for (int j = 0; j < K; j++) b[j][i] = a[i][j] = rnd() - .5;
  for (int r = 1; r <= n; r++) {
    a[0][0] = (double)r / n;
    memset(c, 0, sizeof c);
    for (int i = 0; i < M; i++)
      for (int k = 0; k < K; k++)
        for (int j = 0; j < M; j++) c[i][j] += a[i][k] * b[k][j];
    s += c[0][0] + c[M - 1][M - 1];
  }
  answer(s);
}
