#include "twin.h"

double f[8191];

int main(void) {
  int s = 8190, r = input(), c = 0;
  for (int q = 1; q <= r; q++) {
    for (int i = 0; i <= s; i++) f[i] = 1;
    for (int i = 0; i <= s; i++) {
      if (f[i] == 0) continue;
      int p = i + i + 3;
      for (int k = i + p; k <= s; k += p) f[k] = 0;
      c++;
    }
  }
  answer(c);
}
