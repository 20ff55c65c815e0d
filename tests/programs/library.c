#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

int main(void) {
  printf("[%5d|%-5d|%05d|%+d|% d|%.3d|%*d|%-*d|%hhd|%hu]\n", 1, 2, 3, 4, 5, 6, 3, 7, -3, 8, 300, 70000);
  printf("[%#x|%#o|%X|%lu|%lld|%zu|%c|%3c|%%|%p]\n", 255, 8, 0xabcU, 1UL, -1LL, sizeof(int), 'a', 'b', (void *)0);
  printf("[%8.3f|%e|%g|%G|%-6.1f|%10s|%-4s|%.2s|%.*s]\n", 3.14159, 1e10, 1e-5, 1e20, 2.55, "r", "l", "cut", 1, "xy");
  char text[32], word[8];
  int count = snprintf(text, 4, "%d", 123456), numbers[] = {5, 3, 9, 1, 7, 3}, key = 7;
  printf("%d %s %d\n", count, text, sprintf(word, "%s-", "ab"));
  strncat(strcat(strcpy(text, "one"), ", two"), ";three!!", 6);
  printf("%s %s %s %zu %zu\n", strchr(text, 't'), strrchr(text, 't'), strstr(text, "wo"), strspn(text, "neo"), strcspn(text, ";"));
  for (char *token = strtok(text, ",; "); token; token = strtok(NULL, ",; ")) puts(token);
  strncpy(word, "ab", sizeof word);
  memmove(word + 1, word, 3);
  printf("%s %d %d %d %d\n", word, word[7], strcmp("a", word) < 0, !strncmp(word, "aaz", 2), memcmp(word, "aab", 3));
  printf("%d %d %d %c%c\n", !!isalpha('x'), !!isspace('x'), !!ispunct('!'), toupper('q'), tolower('1'));
  char *end;
  long parsed = strtol("  -0x1fz", &end, 0);
  printf("%ld %s %d %g %lu %d %d\n", parsed, end, atoi("42abc"), atof("1e3"), strtoul("777", 0, 8), abs(-3), div(7, 2).rem);
  float ratio;
  count = sscanf("12, word 0.5 ff", "%d,%7s %f %*x", &key, word, &ratio);
  printf("%d %d %s %g\n", count, key, word, ratio);
  count = sscanf("key=a-b]c;", "%[^=]=%3[]a-c-]", text, word);
  errno = 0, parsed = strtol("99999999999999999999", 0, 10);
  printf("%d %s %s %ld %d\n", count, text, word, parsed, errno == ERANGE);
  qsort(numbers, 6, sizeof *numbers, ascending);
  key = 7;
  printf("%d%d%d %td\n", numbers[0], numbers[2], numbers[5], (int *)bsearch(&key, numbers, 6, sizeof key, ascending) - numbers);
  double x = 2;
  printf("%.6f %.6f %.6f %g %g %g %d\n", sqrt(x), sin(x), powf(x, 0.5f), floor(-x / 4), fmod(7, x), fabs(-x), !!isinf(x / 0));

  int **table = calloc(2, sizeof *table);
  table[1] = &key;
  table = realloc(table, 64);
  uintptr_t disguised = (uintptr_t)table[1] ^ 0x55;
  int *copy;
  for (size_t i = 0; i < sizeof copy; i++) ((char *)&copy)[i] = ((char *)&table[1])[i];
  char *duplicate = strdup("twin"), *scratch = alloca(2);
  scratch[1] = 'z';
  printf("%d %d %d %s %c %d\n", !table[0], *(int *)(disguised ^ 0x55), *copy, duplicate, scratch[1], (int)((uintptr_t)table % 8));
  free(table), free(duplicate), free(NULL);

  FILE *file = fopen("scratch.txt", "w");
  fprintf(file, "line %d\n", 1), fputs("rest", file), fputc('!', file), fwrite("abc", 1, 2, file), fclose(file);
  file = fopen("scratch.txt", "r");
  fputs(fgets(text, sizeof text, file), stdout);
  ungetc(toupper(getc(file)), file);
  count = (int)fread(text, 1, sizeof text, file);
  printf("%.*s %d %ld", count, text, !!feof(file), ftell(file));
  fseek(file, 5, SEEK_SET);
  count = fscanf(file, "%d %s", &key, word);
  printf(" %d %d %s\n", count, key, word);
  fclose(file), remove("scratch.txt");
  errno = 0;
  int (*print)(FILE *, const char *, ...) = fprintf;
  print(stdout, "%d\n", errno);
  exit(3);
}
