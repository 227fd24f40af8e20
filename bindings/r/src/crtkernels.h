#ifndef CRTKERNELS_H
#define CRTKERNELS_H

#define R_NO_REMAP
#include <Rinternals.h>

#include "crt_jobs.h"

/* Text in UTF-8, or as it is if it cannot be translated. It lasts until the .Call returns. */
const char *utf8_string(SEXP text);

/* The same for a character vector. */
const char **utf8_strings(SEXP texts);

/* The same again, as a character vector in the encoding "bytes". */
SEXP as_bytes(SEXP texts);

/* Describes the wanted columns of each table, and returns a list that keeps their values alive. */
SEXP describe_columns(SEXP tables, SEXP header, SEXP wanted, SEXP groups, SEXP convert, crt_column *columns);

SEXP value_to_r(const crt_value *value);

#endif
