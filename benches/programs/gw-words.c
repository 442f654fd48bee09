#include "twin.h"

char *k[8191], w[256];
int c[8191];

int main(void) {
  int m = input(), b = 0, d = 0;
  for (int n = 1; n <= m; n++) {
    int length = 2 + (int)(4 * gw_rnd()), h = 0;
    for (int i = 0; i < length; i++) w[i] = 65 + (int)(5 * gw_rnd());
    w[length] = 0;
    for (int i = 0; i < length; i++) h = (h * 3 + w[i] * 61) % 8191;
    for (;; h = (h + 97) % 8191) {
      if (!k[h]) k[h] = strdup(w), d++;
      if (!strcmp(k[h], w)) break;
    }
    if (++c[h] > b) b = c[h];
  }
  answer(b + d);
}
