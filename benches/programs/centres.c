#include "twin.h"

double x[3001][6], c[13][6], s[13][6];
int n[13];
volatile int data[] = {3000, 12, 5};

int main(void) {
  int m = input(), p = data[0], k = data[1], d = data[2];
  double e = 0;
  for (int i = 1; i <= p; i++)
    for (int l = 1; l <= d; l++) {
      x[i][l] = rnd();
      if (i <= k) c[i][l] = x[i][l];
    }
  for (int t = 1; t <= m; t++) {
    memset(s, 0, sizeof s);
    memset(n, 0, sizeof n);
    e = 0;
    for (int i = 1; i <= p; i++) {
      double b = 1e30;
      int w = 0;
      for (int j = 1; j <= k; j++) {
        double q = 0;
        for (int l = 1; l <= d; l++) q += (x[i][l] - c[j][l]) * (x[i][l] - c[j][l]);
        if (q < b) b = q, w = j;
      }
      e += b;
      n[w]++;
      for (int l = 1; l <= d; l++) s[w][l] += x[i][l];
    }
    for (int j = 1; j <= k; j++)
      for (int l = 1; l <= d; l++) c[j][l] = s[j][l] / n[j];
  }
  answer(e);
}
