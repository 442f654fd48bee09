#include "twin.h"

double b[20001], v[10001];
int w[10001];

int main(void) {
  int c = 20000, n = input();
  for (int i = 1; i <= n; i++) w[i] = 20 + (int)(50 * fabs(sin(i))), v[i] = 1 + fabs(cos(3 * i));
  for (int i = 1; i <= n; i++)
    for (int j = c; j >= w[i]; j--) {
      double t = b[j - w[i]] + v[i];
      if (t > b[j]) b[j] = t;
    }
  answer(b[c]);
}
