#include "twin.h"

const char *s[20] = {"ka", "ri",   "mon", "tu", "sha", "el", "o",  "bra", "ni", "ver",
                     "da", "quin", "lo",  "pe", "ast", "u",  "zi", "mar", "fo", "ther"};
char w[501][24];

int main(void) {
  int n = input(), c = 0;
  char a[24], t[24];
  for (int r = 1; r <= n; r++) {
    for (int i = 1; i <= 500; i++) {
      char *end = a;
      for (int k = 0; k < 3; k++) end = stpcpy(end, s[(int)(20 * rnd())]);
      if (rnd() >= 0.7) {
        memmove(a + 2, a, end - a + 1);
        memcpy(a, "un", 2);
        end += 2;
      }
      if (end - a <= 7) strcpy(end, s[(int)(20 * rnd())]);
      strcpy(w[i], a);
    }
    for (int g = 121; g > 0; g /= 3)
      for (int i = g + 1; i <= 500; i++) {
        strcpy(t, w[i]);
        int j = i;
        for (; j > g && strcmp(w[j - g], t) > 0; j -= g) strcpy(w[j], w[j - g]);
        strcpy(w[j], t);
      }
    for (int i = 2; i <= 500; i++)
      if (strncmp(w[i], w[i - 1], 4)) c += strlen(w[i]);
  }
  answer(c);
}
