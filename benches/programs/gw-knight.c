#include "twin.h"

static const int dx[] = {0, 1, 2, 2, 1, -1, -2, -2, -1}, dy[] = {0, 2, 1, -1, -2, -2, -1, 1, 2};
int b[6][6], x[26], y[26], k[26];

int main(void) {
  int n = input(), t = 0;
  for (int s = 0; s < n; s++) {
    int d = 1;
    x[1] = s % 5 + 1;
    y[1] = s / 5 + 1;
    k[1] = 0;
    b[x[1]][y[1]] = 1;
    while (d > 0) {
      if (++k[d] > 8) {
        b[x[d]][y[d]] = 0;
        d--;
        continue;
      }
      int u = x[d] + dx[k[d]], v = y[d] + dy[k[d]];
      if (u < 1 || u > 5 || v < 1 || v > 5 || b[u][v] > 0) continue;
      d++;
      x[d] = u;
      y[d] = v;
      b[u][v] = d;
      k[d] = 0;
      if (d == 25) t++;
    }
  }
  answer(t);
}
