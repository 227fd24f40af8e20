/* Copies the library's answers into R's vectors and lists. */
#include <limits.h>
#include <math.h>

#include "crtkernels.h"

static SEXP numbers_to_r(const crt_value *value) {
  const double *numbers = value->items;
  int whole = value->kind != CRT_NUMBERS;
  for (int i = 0; whole && i < value->length; i++) whole = !(fabs(numbers[i]) > INT_MAX);
  SEXP vector = Rf_allocVector(!whole ? REALSXP : value->kind == CRT_FLAGS ? LGLSXP : INTSXP, value->length);
  if (whole) {
    int *integers = INTEGER(vector);
    for (int i = 0; i < value->length; i++) integers[i] = isnan(numbers[i]) ? NA_INTEGER : (int)numbers[i];
  } else {
    double *reals = REAL(vector);
    for (int i = 0; i < value->length; i++) reals[i] = isnan(numbers[i]) ? NA_REAL : numbers[i];
  }
  return vector;
}

static SEXP strings_to_r(const crt_value *value) {
  const char *const *strings = value->items;
  SEXP vector = PROTECT(Rf_allocVector(STRSXP, value->length)), text = NA_STRING;
  for (int i = 0; i < value->length; i++) {
    if (i == 0 || strings[i] != strings[i - 1]) text = strings[i] == NULL ? NA_STRING : Rf_mkCharCE(strings[i], CE_UTF8);
    SET_STRING_ELT(vector, i, text);
  }
  UNPROTECT(1);
  return vector;
}

static SEXP list_to_r(const crt_value *value) {
  const crt_value *items = value->items;
  SEXP list = PROTECT(Rf_allocVector(VECSXP, value->length));
  for (int i = 0; i < value->length; i++) SET_VECTOR_ELT(list, i, value_to_r(items + i));
  if (value->kind == CRT_OBJECT) {
    SEXP names = PROTECT(Rf_allocVector(STRSXP, value->length));
    for (int i = 0; i < value->length; i++) SET_STRING_ELT(names, i, Rf_mkCharCE(items[i].name, CE_UTF8));
    Rf_setAttrib(list, R_NamesSymbol, names);
    UNPROTECT(1);
  }
  UNPROTECT(1);
  return list;
}

SEXP value_to_r(const crt_value *value) {
  switch (value->kind) {
    case CRT_NUMBERS:
    case CRT_WHOLE_NUMBERS:
    case CRT_FLAGS: return numbers_to_r(value);
    case CRT_STRINGS: return strings_to_r(value);
    case CRT_ARRAY:
    case CRT_OBJECT: return list_to_r(value);
    default: return R_NilValue;
  }
}
