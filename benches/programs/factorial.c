#include "twin.h"

int d[30001];

int main(void) {
  int n = input(), l = 1, s = 0;
  d[1] = 1;
  for (int k = 2; k <= n; k++) {
    int c = 0;
    for (int i = 1; i <= l; i++) {
      int p = d[i] * k + c;
      c = p / 10000;
      d[i] = p - 10000 * c;
    }
    for (; c != 0; c /= 10000) d[++l] = c % 10000;
  }
  for (int i = 1; i <= l; i++)
    for (int j = 1, p = d[i]; j <= 4; j++, p /= 10) s += p % 10;
  answer(s);
}
