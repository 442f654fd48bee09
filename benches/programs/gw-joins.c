#include "twin.h"

const char *s[16] = {"KA", "RI", "MO", "TU", "SHA", "EL", "O", "BRA", "NI", "VER", "DA", "QUIN", "LO", "PE", "AST", "U"};
char w[64][8];

int main(void) {
  int n = input(), k = 0;
  float c = 0;
  char a[32], b[32], joined[32];
  for (int r = 1; r <= n; r++) {
    for (int i = 0; i < 64; i++) {
      stpcpy(stpcpy(stpcpy(a, s[i & 15]), s[i / 4]), s[(i + k) & 15]);
      char *end = stpcpy(b, a + 2);
      end[0] = '-', end[1] = a[0], end[2] = a[1], end[3] = 0;
      end = stpcpy(stpcpy(joined, s[k]), strcmp(b, a) < 0 ? b : a);
      if (end[-2] == 'M' && end[-1] == 'O') c++;
      if (!strncmp(joined, w[i], 5)) c += 2;
      memcpy(w[i], joined + 1, 5);
      k = (k + (end - joined)) & 15;
    }
    c += k;
  }
  answer(c);
}
