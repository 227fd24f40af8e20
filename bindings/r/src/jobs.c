/* Loads libcrt, and passes on the calls of crt_jobs.h. */
#include <dlfcn.h>
#include <stdio.h>

#include "crtkernels.h"

#include <R_ext/Rdynload.h>

enum { SPELL_MILLISECONDS = 50 };

static const crt_jobs *jobs;

/* Finds this process's functions, or returns why it cannot. The library is never unloaded, since .NET cannot be. */
static const char *find_jobs(SEXP path) {
  static void *library;
  if (library == NULL) library = dlopen(Rf_translateChar(STRING_ELT(path, 0)), RTLD_NOW | RTLD_LOCAL);
  if (library == NULL) {
    static char reason[1024];
    snprintf(reason, sizeof reason, "The native library cannot be loaded: %s.", dlerror());
    return reason;
  }

  const crt_jobs *(*functions)(int32_t);
  const char *(*last_error)(void);
  *(void **)&functions = dlsym(library, "crt_job_functions");
  *(void **)&last_error = dlsym(library, "crt_last_error");
  const crt_jobs *found = functions == NULL ? NULL : functions(CRT_JOBS_VERSION);
  if (found != NULL) {
    jobs = found;
    return NULL;
  }
  int is_explained = functions != NULL && last_error()[0] != 0;
  return is_explained ? last_error() : "The native library is of another version. Install the package again.";
}

/* The headers are a named list of column names. Returns the job, or why it could not start. */
static SEXP start_job(SEXP path, SEXP arguments, SEXP headers) {
  const char *fault = find_jobs(path);
  if (fault != NULL) return Rf_mkString(fault);
  SEXP handle = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
  SEXP names = PROTECT(Rf_getAttrib(headers, R_NamesSymbol));
  crt_header *inputs = (crt_header *)R_alloc(Rf_length(headers) + 1, sizeof(crt_header));
  for (int i = 0; i < Rf_length(headers); i++) {
    SEXP columns = VECTOR_ELT(headers, i);
    inputs[i] = (crt_header){utf8_string(STRING_ELT(names, i)), utf8_strings(columns), Rf_length(columns)};
  }
  crt_job *job = jobs->start(utf8_strings(arguments), Rf_length(arguments), inputs, Rf_length(headers));
  R_SetExternalPtrAddr(handle, job);
  UNPROTECT(2);
  return job == NULL ? Rf_mkString("No thread could be started. Raise the limit on memory or on processes.") : handle;
}

static SEXP wait_for_job(SEXP handle) {
  const crt_value *message;
  while ((message = jobs->wait(R_ExternalPtrAddr(handle), SPELL_MILLISECONDS)) == NULL) R_CheckUserInterrupt();
  return value_to_r(message);
}

static SEXP give_columns(SEXP handle, SEXP tables, SEXP header, SEXP wanted, SEXP groups, SEXP convert) {
  crt_column *columns = (crt_column *)R_alloc((size_t)Rf_length(tables) * Rf_length(wanted), sizeof(crt_column));
  SEXP kept = PROTECT(describe_columns(tables, header, wanted, groups, convert, columns));
  R_SetExternalPtrProtected(handle, Rf_cons(kept, R_ExternalPtrProtected(handle)));
  jobs->give(R_ExternalPtrAddr(handle), columns, Rf_length(tables));
  UNPROTECT(1);
  return R_NilValue;
}

static SEXP end_job(SEXP handle) {
  jobs->end(R_ExternalPtrAddr(handle));
  R_ClearExternalPtr(handle);
  return R_NilValue;
}

void R_init_crtkernels(DllInfo *package) {
  static const R_CallMethodDef calls[] = {
      {"c_bytes", (DL_FUNC)as_bytes, 1},
      {"c_start", (DL_FUNC)start_job, 3},
      {"c_wait", (DL_FUNC)wait_for_job, 1},
      {"c_give", (DL_FUNC)give_columns, 6},
      {"c_end", (DL_FUNC)end_job, 1},
      {NULL, NULL, 0}};
  R_registerRoutines(package, NULL, calls, NULL, NULL);
  R_useDynamicSymbols(package, FALSE);
}
