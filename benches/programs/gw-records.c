#include "twin.h"

struct {
  char name[24];
  float balance, count;
} account;

int main(void) {
  int n = input(), m = 2000;
  float t = 0;
  FILE *file = fopen("ACCOUNTS.TMP", "w+b");
  memcpy(account.name, "CUSTOMER                ", 24);
  for (int i = 0; i < m; i++) fwrite(&account, sizeof account, 1, file);
  for (int i = 0; i < n; i++) {
    long place = (long)(m * gw_rnd()) * sizeof account;
    fseek(file, place, SEEK_SET);
    if (!fread(&account, sizeof account, 1, file)) return 1;
    account.balance += (int)(100 * gw_rnd()), account.count++;
    fseek(file, place, SEEK_SET);
    fwrite(&account, sizeof account, 1, file);
  }
  rewind(file);
  while (fread(&account, sizeof account, 1, file))
    if (account.balance + account.count > t) t = account.balance + account.count;
  fclose(file);
  remove("ACCOUNTS.TMP");
  answer(t);
}
