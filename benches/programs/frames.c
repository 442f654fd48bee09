#include "twin.h"

typedef double Matrix[4][4];
Matrix a, b, c, d, t;

static void multiply(Matrix to, Matrix left, Matrix right) {
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++) {
      double sum = 0;
      for (int k = 0; k < 4; k++) sum += left[i][k] * right[k][j];
      to[i][j] = sum;
    }
}

static void swap(double *x, double *y) {
  double held = *x;
  *x = *y;
  *y = held;
}

/* Gauss-Jordan with partial pivoting. */
static void invert(Matrix m, Matrix from) {
  int swaps[4];
  memcpy(m, from, sizeof(Matrix));
  for (int k = 0; k < 4; k++) {
    int best = k;
    for (int i = k + 1; i < 4; i++)
      if (fabs(m[i][k]) > fabs(m[best][k])) best = i;
    swaps[k] = best;
    if (best != k)
      for (int j = 0; j < 4; j++) swap(&m[k][j], &m[best][j]);
    double pivot = m[k][k];
    m[k][k] = 1;
    for (int j = 0; j < 4; j++) m[k][j] /= pivot;
    for (int i = 0; i < 4; i++) {
      if (i == k) continue;
      double factor = m[i][k];
      m[i][k] = 0;
      for (int j = 0; j < 4; j++) m[i][j] -= factor * m[k][j];
    }
  }
  for (int k = 3; k >= 0; k--)
    if (swaps[k] != k)
      for (int i = 0; i < 4; i++) swap(&m[i][k], &m[i][swaps[k]]);
}

int main(void) {
  int n = input();
  for (int i = 0; i < 4; i++) {
    for (int j = 0; j < 4; j++) a[i][j] = rnd(), b[i][j] = rnd();
    a[i][i] += 3;
    b[i][i] += 2;
  }
  double s = 0;
  for (int k = 1; k <= n; k++) {
    a[0][3] = (double)k / n;
    multiply(c, a, b);
    invert(d, c);
    for (int i = 0; i < 4; i++)
      for (int j = 0; j < 4; j++) t[i][j] = d[j][i];
    multiply(c, t, a);
    for (int i = 0; i < 4; i++)
      for (int j = 0; j < 4; j++) d[i][j] = c[i][j] + b[i][j];
    s += d[1][2];
  }
  answer(s);
}
