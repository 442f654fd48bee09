#include "twin.h"

enum { N = 1000, W = 8 };
float a[N + 1][W + 1], b[N + 1];

static void factor(int m) {
  for (int i = 1; i <= N; i++) {
    int l = i - m < 1 ? 1 : i - m;
    for (int j = l; j <= i; j++) {
      float s = a[i][i - j];
      for (int k = l; k < j; k++) s -= a[i][i - k] * a[j][j - k];
      if (j < i) a[i][i - j] = s / a[j][0];
      else a[i][0] = sqrtf(s);
    }
  }
}

static void solve(int m) {
  for (int i = 1; i <= N; i++) {
    float s = b[i];
    for (int k = i - m < 1 ? 1 : i - m; k < i; k++) s -= a[i][i - k] * b[k];
    b[i] = s / a[i][0];
  }
  for (int i = N; i >= 1; i--) {
    float s = b[i];
    int l = i + m > N ? N : i + m;
    for (int k = i + 1; k <= l; k++) s -= a[k][k - i] * b[k];
    b[i] = s / a[i][0];
  }
}

int main(void) {
  int r = input();
  float t = 0;
  for (int q = 1; q <= r; q++) {
    int m = 3 + q % 6;
    for (int i = 1; i <= N; i++) {
      a[i][0] = 4;
      b[i] = (float)i / N;
      for (int j = 1; j <= m; j++) a[i][j] = 1.0f / (q + j + 4);
    }
    factor(m);
    solve(m);
    t += b[N / 2];
  }
  answer(t);
}
