#include "twin.h"

static double f(double n) { return n < 2 ? n : f(n - 1) + f(n - 2); }

int main(void) { answer(f(input())); }
