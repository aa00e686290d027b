/* The C ABI from C99: the paper's table, correlators, and what a wrapper could not get wrong.
 * The argument is the folder of reference values. */

#include <bornite.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(holds) check(holds, __LINE__, #holds)
#define OK(call) CHECK((call) == BORNITE_OK)
#define REFUSED(status, text, call) \
  CHECK((call) == BORNITE_##status && strstr(bornite_last_error(), text) != NULL)

static void check(int holds, int line, const char *what) {
  if (holds) return;
  printf("FAILED in line %d: %s\nlast error: %s\n", line, what, bornite_last_error());
  exit(1);
}

static FILE *open_data(const char *folder, const char *name) {
  char path[4096];
  snprintf(path, sizeof path, "%s/%s", folder, name);
  FILE *file = fopen(path, "r");
  CHECK(file != NULL);
  return file;
}

static void read_numbers(FILE *file, size_t count, double *numbers) {
  for (size_t i = 0; i < count; ++i) CHECK(fscanf(file, "%lf ", numbers + i) == 1);
}

/* The next process of a file, and its momenta; NULL at the end. */
static bornite_process *read_process(FILE *file, const bornite_model *model, double *momenta) {
  char line[256];
  do {
    if (!fgets(line, sizeof line, file)) return NULL;
  } while (line[0] == '#');
  bornite_process *process;
  OK(bornite_process_init(model, line, &process));
  read_numbers(file, 4 * bornite_process_n_legs(process), momenta);
  return process;
}

static void paper_table(FILE *file) {
  bornite_model *model;
  OK(bornite_model_init(&model));
  OK(bornite_model_set(model, "average", 0));
  OK(bornite_model_set(model, "symmetry_factor", 0));
  int rows = 0;
  double p[7 * 4], expected, born;
  for (bornite_process *process; (process = read_process(file, model, p)); ++rows) {
    read_numbers(file, 1, &expected);
    OK(bornite_evaluate(process, 1, p, NULL, &born));
    CHECK(fabs(born / expected - 1) < 1e-4);
    bornite_process_free(process);
  }
  CHECK(rows == 17);
  bornite_model_free(model);
  fclose(file);
}

static void correlators_and_bad_input(FILE *file) {
  bornite_model *model;
  OK(bornite_model_init(&model));
  double p[5 * 4], born, colour[25], found_born, found_colour[25];
  bornite_process *process = read_process(file, model, p), *failed = process;
  read_numbers(file, 1, &born);
  read_numbers(file, 25, colour);
  fclose(file);

  REFUSED(FILE_ACCESS, "missing.dat", bornite_model_read_slha(model, "missing.dat"));
  REFUSED(NULL_POINTER, "out", bornite_model_init(NULL));
  REFUSED(NULL_POINTER, "name", bornite_model_set(model, NULL, 1));
  REFUSED(NULL_POINTER, "model", bornite_process_init(NULL, "g g > g g", &failed));
  CHECK(failed == NULL);
  REFUSED(MALFORMED_PROCESS, "g g g", bornite_process_init(model, "g g g", &failed));
  REFUSED(NULL_POINTER, "process", bornite_evaluate(NULL, 1, p, NULL, &found_born));
  REFUSED(NULL_POINTER, "momenta", bornite_evaluate(process, 1, NULL, NULL, &found_born));
  REFUSED(NULL_POINTER, "born", bornite_evaluate(process, 1, p, NULL, NULL));
  REFUSED(INVALID_ARGUMENT, "momenta", bornite_evaluate(process, (size_t)-1, p, NULL, &found_born));
  OK(bornite_evaluate(process, 0, NULL, NULL, NULL));
  bornite_model_free(NULL);
  bornite_process_free(NULL);
  bornite_dipoles_free(NULL);

  /* Handles may be freed in any order. */
  bornite_model_free(model);
  OK(bornite_correlators(process, 1, p, NULL, NULL, found_colour, NULL));
  for (int i = 0; i < 25; ++i) CHECK(fabs(found_colour[i] - colour[i]) < 1e-10 * born);
  bornite_dipoles *dipoles;
  OK(bornite_dipoles_init(process, &dipoles));
  bornite_process_free(process);
  OK(bornite_dipoles_evaluate(dipoles, 1, p, NULL, &found_born, NULL, NULL));
  CHECK(fabs(found_born / born - 1) < 1e-10);
  bornite_dipoles_free(dipoles);
}

int main(int argc, char **argv) {
  CHECK(argc == 2 && strcmp(bornite_last_error(), "") == 0);
  paper_table(open_data(argv[1], "paper_table.txt"));
  correlators_and_bad_input(open_data(argv[1], "correlators.txt"));
  return 0;
}
