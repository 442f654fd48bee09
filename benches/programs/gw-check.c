#include "twin.h"

short b[1000];

int main(void) {
  int m = input(), c = 0;
  for (int i = 0; i < 1000; i++) b[i] = 256 * gw_rnd();
  for (int k = 1; k <= m; k++) {
    for (int i = 0; i < 1000; i++) {
      c ^= b[i];
      for (int j = 1; j <= 8; j++) c = c & 1 ? c / 2 ^ 0x4cd1 : c / 2;
    }
    b[k % 1000] = c & 255;
  }
  answer(c);
}
