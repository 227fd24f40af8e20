#ifndef CRTKERNELS_H
#define CRTKERNELS_H

#define R_NO_REMAP
#include <Rinternals.h>

#include "crt_jobs.h"

/* A character vector in UTF-8, until the .Call returns. */
const char **utf8_strings(SEXP texts);

/* Describes the wanted columns of each table, and returns a list that keeps their values alive. */
SEXP describe_columns(SEXP tables, SEXP header, SEXP wanted, SEXP groups, SEXP convert, crt_column *columns);

SEXP value_to_r(const crt_value *value);

#endif
