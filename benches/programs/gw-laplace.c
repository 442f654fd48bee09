#include "twin.h"

#define N 100
float u[N + 2][N + 2], v[N + 2][N + 2], g[N + 2][N + 2];

int main(void) {
  int m = input();
  float s = 0;
  for (int i = 1; i <= N; i++) {
    u[i][0] = 1;
    for (int j = 1; j <= N; j++) {
      float a = gw_rnd(), b = gw_rnd();
      g[i][j] = a * b * gw_rnd() / 2;
    }
  }
  for (int t = 1; t <= m; t++) {
    for (int i = 1; i <= N; i++)
      for (int j = 1; j <= N; j++) {
        float w = (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]) / 4;
        v[i][j] = w < g[i][j] ? g[i][j] : w;
      }
    float d = 0;
    for (int i = 1; i <= N; i++)
      for (int j = 1; j <= N; j++) {
        float e = fabsf(v[i][j] - u[i][j]);
        if (e > d) d = e;
        u[i][j] = v[i][j];
      }
    s += d;
  }
  answer(s + u[50][50]);
}
