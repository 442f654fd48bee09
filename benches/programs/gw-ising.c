#include "twin.h"

int s[64][64];

int main(void) {
  int m = input(), l = 64, f = 0;
  float t = 2.3f;
  for (int i = 0; i < l; i++)
    for (int j = 0; j < l; j++) s[i][j] = 1;
  for (int k = 1; k <= m; k++)
    for (int i = 0; i < l; i++)
      for (int j = 0; j < l; j++) {
        int e = 2 * s[i][j] * (s[(i + 1) % l][j] + s[(i + l - 1) % l][j] + s[i][(j + 1) % l] + s[i][(j + l - 1) % l]);
        if (e <= 0 || gw_rnd() < expf(-e / t)) s[i][j] = -s[i][j], f++;
      }
  answer(f);
}
