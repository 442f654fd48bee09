#include "twin.h"

char k[256] = "BABBAGE", t[256], v[256];

int main(void) {
  int n = input();
  float s = 0;
  for (int i = 0; i < 200; i++) t[i] = 65 + (int)(26 * gw_rnd());
  for (int r = 1; r <= n; r++) {
    int length = strlen(t), period = strlen(k), vowels = 0;
    for (int i = 1; i <= length; i++) t[i - 1] = 65 + (t[i - 1] + k[i % period] - 129) % 26;
    char p = ' ';
    for (int i = 0; i < length; i++) {
      char c = t[i];
      if (c == 'A' || c == 'E' || c == 'I' || c == 'O') v[vowels++] = c;
      if (c == p) s++;
      p = c;
    }
    s += vowels;
  }
  answer(s);
}
