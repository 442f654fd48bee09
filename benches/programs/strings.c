#include "twin.h"

int main(void) {
  int n = input(), c = 0;
  char a[41], b[41];
  for (int i = 1; i <= n; i++) {
    int length = 0;
    for (int j = 1; j <= 40; j++) a[length++] = 97 + (i * j + j * j) % 26;
    a[length] = 0;
    length = 0;
    for (int j = strlen(a); j >= 1; j--) {
      b[length++] = a[j - 1];
      if (a[j - 1] == 'e') c++;
    }
    b[length] = 0;
    char *found = strstr(b, "ca");
    if (found) c += found - b + 1;
    if (strcmp(a, b) < 0) c++;
  }
  answer(c);
}
