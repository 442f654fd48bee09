#include "twin.h"

unsigned char pixels[350][640];

/* The nearest whole number, without a call. */
static int nearest(float x) { return x + 0x1.8p23f - 0x1.8p23f; }

int main(void) {
  int n = input(), k;
  float x = 0, y = 0, t;
  double s = 0;
  for (int i = 1; i <= n; i++) {
    float r = gw_rnd();
    if (r < .85f) t = .85f * x + .04f * y, y = -.04f * x + .85f * y + 1.6f, k = 10;
    else if (r < .92f) t = .2f * x - .26f * y, y = .23f * x + .22f * y + 1.6f, k = 2;
    else if (r < .99f) t = -.15f * x + .28f * y, y = .26f * x + .24f * y + .44f, k = 3;
    else t = 0, y = .16f * y, k = 6;
    x = t;
    unsigned column = nearest(320 + 60 * x), row = nearest(345 - 34 * y);
    if (column < 640 && row < 350) pixels[row][column] = k;
  }
  for (int j = 0; j < 350; j++)
    for (k = 0; k < 640; k++) s += pixels[j][k];
  answer(s);
}
