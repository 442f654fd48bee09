#include "twin.h"

enum { N = 1000 };
double a[N][N], b[N][N], c[N][N];

void dgemm_(char *, char *, int *, int *, int *, double *, double *, int *, double *, int *, double *, double *, int *);

int main(void) {
  int r = input(), n = N;
  double one = 1, zero = 0, s = 0;
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) a[i][j] = rnd() - .5, b[i][j] = rnd() - .5;
  /* BLAS sees the transposes, so the operands change places. */
  for (int k = 0; k <= r; k++) dgemm_("N", "N", &n, &n, &n, &one, *b, &n, *a, &n, &zero, *c, &n);
  for (int i = 0; i < N; i++) s += fabs(c[i][i]);
  answer(s);
}
