/* Points the library at R's vectors. Bare numbers and factors are described here, and all else by cells_of in R. */
#include <string.h>

#include "crtkernels.h"

#include <R_ext/Memory.h>

/* The fields of the list that cells_of returns. */
enum { KIND, VALUES, WORDS, FIRST_CODE, LABELLED };

static int is_ascii(const char *text) {
  while (*text != 0 && (unsigned char)*text < 0x80) text++;
  return *text == 0;
}

static int count_of(char mark, const char *text) {
  int count = 0;
  for (; *text != 0; text++) count += *text == mark;
  return count;
}

/* R writes a byte that it cannot translate as <e9>, which other text may be already. Such text is passed as it is. */
const char *utf8_string(SEXP text) {
  const char *own = CHAR(text), *translated = Rf_getCharCE(text) == CE_BYTES ? own : Rf_translateCharUTF8(text);
  return translated == own || count_of('<', translated) == count_of('<', own) ? translated : own;
}

const char **utf8_strings(SEXP texts) {
  const char **strings = (const char **)R_alloc(Rf_length(texts) + 1, sizeof(char *));
  for (int i = 0; i < Rf_length(texts); i++) strings[i] = utf8_string(STRING_ELT(texts, i));
  return strings;
}

/* R compares and pastes bytes as they are, but translates all other text first. */
SEXP as_bytes(SEXP texts) {
  SEXP marked = PROTECT(Rf_allocVector(STRSXP, XLENGTH(texts))), before = NA_STRING, bytes = NA_STRING;
  for (R_xlen_t i = 0; i < XLENGTH(texts); i++) {
    SEXP text = STRING_ELT(texts, i);
    if (text != before) {
      const void *allocated = vmaxget();
      bytes = text == NA_STRING || is_ascii(CHAR(text)) ? text : Rf_mkCharCE(utf8_string(text), CE_BYTES);
      vmaxset(allocated);
    }
    SET_STRING_ELT(marked, i, bytes);
    before = text;
  }
  UNPROTECT(1);
  return marked;
}

/* The column of this name, which is usually where the first table has it; or NULL. */
static SEXP find_column(SEXP table, SEXP name, int usual) {
  SEXP names = Rf_getAttrib(table, R_NamesSymbol);
  if (usual < Rf_length(names) && STRING_ELT(names, usual) == name) return VECTOR_ELT(table, usual);
  for (int c = 0; c < Rf_length(names); c++) {
    if (strcmp(utf8_string(STRING_ELT(names, c)), utf8_string(name)) == 0) return VECTOR_ELT(table, c);
  }
  return R_NilValue;
}

static const void *values_of(SEXP vector) {
  switch (TYPEOF(vector)) {
    case REALSXP: return REAL_RO(vector);
    case INTSXP: return INTEGER_RO(vector);
    case LGLSXP: return LOGICAL_RO(vector);
    default: return NULL;
  }
}

/* Tables often share their levels, which the library then reads only once. */
static const char *const *words_of(SEXP levels, const crt_column *above) {
  int same = above != NULL && above->n_words == Rf_length(levels);
  for (int w = 0; same && w < above->n_words; w++) same = above->words[w] == CHAR(STRING_ELT(levels, w));
  return same ? above->words : utf8_strings(levels);
}

/* Whether it is numbers, with none of the attributes that cells_of acts on. */
static int is_bare(SEXP vector) {
  enum { MEANINGFUL = 5 };
  static const char *const names[MEANINGFUL] = {"class", "dim", "labels", "na_values", "na_range"};
  static SEXP symbols[MEANINGFUL];
  int bare = TYPEOF(vector) == REALSXP || TYPEOF(vector) == INTSXP;
  for (int a = 0; bare && a < MEANINGFUL; a++) {
    if (symbols[a] == NULL) symbols[a] = Rf_install(names[a]);
    bare = Rf_isNull(Rf_getAttrib(vector, symbols[a]));
  }
  return bare;
}

/* Returns what holds the values. */
static SEXP describe(SEXP vector, SEXP convert, const crt_column *above, crt_column *column) {
  int bare = is_bare(vector);
  if (bare || Rf_isFactor(vector)) {
    SEXP levels = bare ? R_NilValue : Rf_getAttrib(vector, R_LevelsSymbol);
    int kind = !bare ? CRT_CATEGORIES : TYPEOF(vector) == REALSXP ? CRT_DOUBLES : CRT_INTEGERS;
    *column = (crt_column){kind, Rf_length(vector), 1, Rf_length(levels), values_of(vector), NULL, NULL};
    column->words = bare ? NULL : words_of(levels, above);
    return vector;
  }

  SEXP quoted = PROTECT(Rf_lang2(Rf_install("quote"), vector));
  SEXP call = PROTECT(Rf_lang2(convert, quoted));
  SEXP cells = PROTECT(Rf_eval(call, R_BaseEnv));
  SEXP values = VECTOR_ELT(cells, VALUES), words = VECTOR_ELT(cells, WORDS);
  *column = (crt_column){
      Rf_asInteger(VECTOR_ELT(cells, KIND)), Rf_length(values), Rf_asInteger(VECTOR_ELT(cells, FIRST_CODE)),
      Rf_length(words), values_of(values), words_of(words, above), values_of(VECTOR_ELT(cells, LABELLED))};
  UNPROTECT(3);
  return cells;
}

/* Where there are groups, the header's last name stands for them: one for each table. */
SEXP describe_columns(SEXP tables, SEXP header, SEXP wanted, SEXP groups, SEXP convert, crt_column *columns) {
  int count = Rf_length(wanted), group_position = Rf_isNull(groups) ? -1 : Rf_length(header) - 1;
  const char **group_names = utf8_strings(groups);
  SEXP kept = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)Rf_length(tables) * count));
  for (R_xlen_t t = 0; t < Rf_length(tables); t++) {
    crt_column *own = columns + t * count, *group = NULL;
    int rows = 0;
    for (int c = 0; c < count; c++) {
      int position = INTEGER(wanted)[c];
      if (position == group_position) {
        group = own + c;
        continue;
      }

      SEXP table = VECTOR_ELT(tables, t);
      if (Rf_length(table) == 0) {
        own[c] = (crt_column){CRT_DOUBLES, 0, 0, 0, NULL, NULL, NULL};
        continue;
      }

      SEXP vector = find_column(table, STRING_ELT(header, position), position);
      SET_VECTOR_ELT(kept, t * count + c, describe(vector, convert, t > 0 ? own + c - count : NULL, own + c));
      rows = rows > 0 ? rows : own[c].rows;
    }
    if (group != NULL) *group = (crt_column){CRT_CONSTANT, rows, 0, 1, NULL, group_names + t, NULL};
  }
  UNPROTECT(1);
  return kept;
}
