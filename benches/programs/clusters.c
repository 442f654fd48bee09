#include "twin.h"

int p[10001], w[10001], c;

static int find(int r) {
  while (p[r] != r) r = p[r] = p[p[r]];
  return r;
}

static void join(int i, int b) {
  int a = find(i), r = find(b);
  if (a == r) return;
  c--;
  if (w[a] < w[r]) p[a] = r, w[r] += w[a];
  else p[r] = a, w[a] += w[r];
}

int main(void) {
  int m = input(), n = 100;
  double t = 0;
  for (int k = 1; k <= m; k++) {
    for (int i = 1; i <= n * n; i++) p[i] = i, w[i] = 1;
    c = n * n;
    for (int y = 0; y <= n - 2; y++)
      for (int x = 1; x <= n - 1; x++) {
        int i = y * n + x;
        if (rnd() <= .5) join(i, i + 1);
        if (rnd() <= .5) join(i, i + n);
      }
    t += c;
  }
  answer(t / m);
}
