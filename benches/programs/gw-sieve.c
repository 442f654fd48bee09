#include "twin.h"

short f[8191];

int main(void) {
  int r = input(), c = 0;
  for (int t = 1; t <= r; t++) {
    c = 0;
    for (int i = 0; i <= 8190; i++) f[i] = 1;
    for (int i = 0; i <= 8190; i++) {
      if (f[i] == 0) continue;
      int p = i + i + 3;
      c++;
      for (int k = i + p; k <= 8190; k += p) f[k] = 0;
    }
  }
  answer(c);
}
