/* What the bindings' build of libcrt adds to crt.h: the command's questions, asked as jobs.
 *
 * A job runs on a thread of its own. The caller waits for it in short spells, between which it can notice Ctrl-C, and
 * gives it columns when it asks. So the library never calls back, and only the columns that are used are converted.
 * Text is UTF-8, but the caller's may hold other bytes too, which the library keeps apart and spells as \xE9.
 * The R and Python packages are built with the library, so this interface may change with them.
 */
#ifndef CRT_JOBS_H
#define CRT_JOBS_H

#include <stdint.h>

#define CRT_JOBS_VERSION 3

enum crt_column_kind {
  CRT_DOUBLES,    /* NaN is missing. The words, if any, are labels of the values in `labelled` */
  CRT_INTEGERS,   /* int32_t; INT32_MIN is missing */
  CRT_TEXT,       /* int32_t codes of words, read as a file's text is; a code without a word is missing */
  CRT_CATEGORIES, /* the same, but never taken for numbers */
  CRT_DAYS,       /* doubles, since 1 January 1970 */
  CRT_MINUTES,    /* doubles */
  CRT_CONSTANT,   /* no values: every row holds the only word */
  CRT_UNREADABLE  /* no values: the only word ends the sentence "Column 'x' ..." */
};

typedef struct crt_column {
  int32_t kind;
  int32_t rows;
  int32_t first_code; /* that of words[0] */
  int32_t n_words;
  const void *values; /* must last until the job is ended; all else is copied at once */
  const char *const *words;
  const double *labelled;
} crt_column;

/* One of the caller's inputs: its data, which are named "data", or a table that the option `join` names. */
typedef struct crt_header {
  const char *name;
  const char *const *columns;
  int32_t n_columns;
} crt_header;

enum crt_value_kind { CRT_NULL, CRT_NUMBERS, CRT_WHOLE_NUMBERS, CRT_FLAGS, CRT_STRINGS, CRT_ARRAY, CRT_OBJECT };

/* A tree like JSON's, whose leaves are vectors. A JSON scalar is a vector of one. */
typedef struct crt_value {
  int32_t kind;
  int32_t length;
  const char *name;  /* within an object */
  const void *items; /* doubles with NaN for missing, for numbers and flags; pointers or NULL, for strings; or values */
} crt_value;

typedef struct crt_job crt_job;

typedef struct crt_jobs {
  /* The arguments are a verb, then NAME=VALUE for each value of each option.
   * Returns NULL if no thread could be started. */
  crt_job *(*start)(const char *const *arguments, int32_t n_arguments, const crt_header *inputs, int32_t n_inputs);

  /* NULL if the time runs out. Otherwise an object, which lasts until the job is ended, with either
   *   input, wanted: the number of an input, and the positions in its header of the columns to give, all from 0;
   *   cause, message: why the job was refused; or
   *   text, notes, frames, document: the answer, whose notes are the columns code, severity and text. */
  const crt_value *(*wait)(crt_job *job, int32_t milliseconds);

  /* An input may come in several tables, one under another. This takes the wanted columns of each in turn. */
  void (*give)(crt_job *job, const crt_column *columns, int32_t n_tables);

  /* Stops the job if it still runs, and frees it. */
  void (*end)(crt_job *job);
} crt_jobs;

/* Ask for these before each job, since the child of a fork has its own. NULL if the library cannot run a job now, which
 * crt_last_error explains; or if it was built for another version, in which case that is empty. */
const crt_jobs *crt_job_functions(int32_t version);

#endif
