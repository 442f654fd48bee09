#include "twin.h"

/* Plain Gauss-Jordan elimination with partial pivoting, or with -DOPENBLAS, LAPACK's inverse. */
enum { N = 1000 };
double a[N][N], b[N][N], c[N][N];
int swaps[N];

#ifdef OPENBLAS
void dgetrf_(int *, int *, double *, int *, int *, int *);
void dgetri_(int *, double *, int *, int *, double *, int *, int *);

/* LAPACK sees the transpose, and the inverse of that is the transpose of the inverse. */
static void invert(void) {
  int n = N, size = N * N, info;
  dgetrf_(&n, &n, *b, &n, swaps, &info);
  dgetri_(&n, *b, &n, swaps, *c, &size, &info);
}
#else
static void swap(double *x, double *y) {
  double t = *x;
  *x = *y, *y = t;
}

static void invert(void) {
  for (int k = 0; k < N; k++) {
    int p = k;
    for (int i = k + 1; i < N; i++)
      if (fabs(b[i][k]) > fabs(b[p][k])) p = i;
    swaps[k] = p;
    for (int j = 0; j < N; j++) swap(&b[k][j], &b[p][j]);
    double pivot = b[k][k];
    b[k][k] = 1;
    for (int j = 0; j < N; j++) b[k][j] /= pivot;
    for (int i = 0; i < N; i++) {
      if (i == k) continue;
      double f = b[i][k];
      b[i][k] = 0;
      for (int j = 0; j < N; j++) b[i][j] -= f * b[k][j];
    }
  }
  for (int k = N - 1; k >= 0; k--)
    for (int i = 0; i < N; i++) swap(&b[i][k], &b[i][swaps[k]]);
}
#endif

int main(void) {
  int r = input();
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) a[i][j] = rnd() - .5;
  for (int k = 0; k <= r; k++) {
    memcpy(b, a, sizeof a);
    invert();
  }
  double s = 0, e = 0;
  memset(c, 0, sizeof c);
  for (int i = 0; i < N; i++) {
    for (int k = 0; k < N; k++)
      for (int j = 0; j < N; j++) c[i][j] += a[i][k] * b[k][j];
    s += fabs(b[i][i]);
    c[i][i] -= 1;
    for (int j = 0; j < N; j++) e = fmax(e, fabs(c[i][j]));
  }
  answer(e);
  answer(s);
}
