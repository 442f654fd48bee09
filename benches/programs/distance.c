#include "twin.h"

int d[201][201];

static int min(int a, int b) { return a < b ? a : b; }

int main(void) {
  int n = input(), s = 0;
  char a[151] = "", b[151] = "";
  for (int r = 1; r <= n; r++) {
    for (int i = 0; i < 150; i++) {
      a[i] = 97 + (int)(4 * rnd());
      b[i] = 97 + (int)(4 * rnd());
    }
    for (int i = 0; i <= 150; i++) d[i][0] = d[0][i] = i;
    int rows = strlen(a), columns = strlen(b);
    for (int i = 1; i <= rows; i++)
      for (int j = 1; j <= columns; j++)
        d[i][j] = min(min(d[i - 1][j] + 1, d[i][j - 1] + 1), d[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
    s += d[rows][columns];
  }
  answer(s);
}
