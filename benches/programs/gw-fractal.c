#include "twin.h"

unsigned char pixels[350][640];

int main(void) {
  int n = input();
  float d = 1.0f / 200;
  double s = 0;
  for (int j = 1; j <= n; j++) {
    for (int iy = 0; iy < 350; iy++) {
      float b = .1f + (iy - 175) * d;
      for (int ix = 0; ix < 640; ix++) {
        float a = -.75f + (ix - 320) * d, x = 0, y = 0;
        int k = 0;
        for (; k < 64 && x * x + y * y < 4; k++) {
          float t = x * x - y * y + a;
          y = 2 * x * y + b;
          x = t;
        }
        pixels[iy][ix] = k % 16;
      }
    }
    d *= .98f;
  }
  for (int iy = 0; iy < 350; iy++)
    for (int ix = 0; ix < 640; ix++) s += pixels[iy][ix];
  answer(s);
}
