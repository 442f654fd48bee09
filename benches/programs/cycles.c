#include "twin.h"

int p[2001], q[2001], r[2001], v[2001];

int main(void) {
  int m = input(), n = 2000, c = 0;
  for (int i = 1; i <= n; i++) p[i] = q[i] = i;
  for (int i = n; i >= 2; i--) {
    int j = 1 + (int)(i * rnd()), t = p[i];
    p[i] = p[j];
    p[j] = t;
  }
  for (int k = 1; k <= m; k++) {
    for (int i = 1; i <= n; i++) r[i] = p[q[i]], v[i] = 0;
    for (int i = 1; i <= n; i++) {
      q[i] = r[i];
      if (v[i] == 1) continue;
      c++;
      int j = i;
      do v[j] = 1, j = r[j];
      while (j != i);
    }
  }
  answer(c);
}
