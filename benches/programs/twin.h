/* What the C twins share. Each reads its size from standard input and prints its answer, as its program does. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline int input(void) {
  int n;
  if (scanf("%d", &n) != 1) exit(1);
  return n;
}

static inline void answer(double x) { printf("%.10g\n", x); }

/* The generator of Multics BASIC. */
static inline double rnd(void) {
  static unsigned long long state = 17392093310ULL;
  state = (state * 27182818285ULL + 31415926535ULL) & ((1ULL << 35) - 1);
  return (long long)state / 34359738368.0;
}

/* The generator of GW-BASIC. */
static inline float gw_rnd(void) {
  static unsigned state = 5228370;
  state = (state * 214013 + 2531011) & 0xffffff;
  return (int)state / 16777216.0f;
}
