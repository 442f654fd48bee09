#include "twin.h"

double w[40001], d[40001], g[160001];
int h[160001], z;

static void push(int v, double e) {
  int i = ++z;
  d[v] = e;
  for (; i > 1 && g[i / 2] > e; i /= 2) g[i] = g[i / 2], h[i] = h[i / 2];
  g[i] = e, h[i] = v;
}

static void offer(int v, double f) {
  if (f + w[v] < d[v]) push(v, f + w[v]);
}

static void pop(void) {
  double x = g[z];
  int y = h[z--], i = 1;
  for (int j; (j = 2 * i) <= z; i = j) {
    if (j < z && g[j] > g[j + 1]) j++;
    if (x <= g[j]) break;
    g[i] = g[j], h[i] = h[j];
  }
  g[i] = x, h[i] = y;
}

int main(void) {
  int m = input(), n = 200;
  double s = 0;
  for (int i = 1; i <= n * n; i++) w[i] = 1 + 9 * rnd();
  for (int k = 1; k <= m; k++) {
    for (int i = 1; i <= n * n; i++) d[i] = 1e30;
    push(1 + (int)(n * n * rnd()), 0);
    while (z > 0) {
      int u = h[1];
      double f = g[1];
      pop();
      if (f > d[u]) continue;
      int r = (u - 1) / n, c = u - 1 - r * n;
      if (r > 0) offer(u - n, f);
      if (r < n - 1) offer(u + n, f);
      if (c > 0) offer(u - 1, f);
      if (c < n - 1) offer(u + 1, f);
    }
    s += d[1];
  }
  answer(s);
}
