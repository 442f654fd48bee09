#include "twin.h"

char w[302][302];
int d[302][302], p[90001], q[90001];
static const int u[] = {0, 1, 0, -1}, v[] = {1, 0, -1, 0};

int main(void) {
  int n = input();
  long long s = 1, a = 0;
  for (int i = 1; i <= 300; i++)
    for (int j = 1; j <= 300; j++) {
      s = 16807 * s % 2147483647;
      w[i][j] = s >= 500000000;
    }
  for (int r = 1; r <= n; r++) {
    for (int i = 1; i <= 300; i++)
      for (int j = 1; j <= 300; j++) d[i][j] = -1;
    p[1] = r % 300 + 1;
    q[1] = 150;
    d[p[1]][150] = 0;
    for (int h = 1, t = 1; h <= t; h++) {
      int i = p[h], j = q[h];
      a += d[i][j];
      for (int k = 0; k < 4; k++) {
        int x = i + u[k], y = j + v[k];
        if (!w[x][y] || d[x][y] >= 0) continue;
        d[x][y] = d[i][j] + 1;
        t++;
        p[t] = x;
        q[t] = y;
      }
    }
  }
  answer((double)a / n);
}
