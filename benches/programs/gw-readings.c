#include "twin.h"

int main(void) {
  int n = input(), k = 0, c = 0;
  float x, y;
  FILE *file = fopen("READINGS.TMP", "w");
  for (int i = 1; i <= n; i++) {
    x = 100 * gw_rnd(), y = gw_rnd() - .5f;
    fprintf(file, "%d %.7g %.7g\n", i, x, y);
  }
  fclose(file);
  file = fopen("READINGS.TMP", "r");
  while (fscanf(file, "%d %f %f", &k, &x, &y) == 3) c += x > 50 && y > 0;
  fclose(file);
  remove("READINGS.TMP");
  answer(c + k);
}
