#include "twin.h"

static float b(float x) { return powf(x, 3.5f) / (expf(x) - 1); }

int main(void) {
  int n = input();
  float s = 0;
  for (int k = 1; k <= n; k++) {
    float t = 0;
    for (int i = 1; i <= 1000; i++) {
      float x = i / 100.0f + (float)k / n;
      t = t + b(x) * logf(1 + x) + atanf(x) * tanf(x / 8);
    }
    s += t / 1000;
  }
  answer(s / n);
}
