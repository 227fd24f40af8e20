/* Loads libcrt, and passes on the calls of crt_jobs.h. */
#include <dlfcn.h>

#include "crtkernels.h"

#include <R_ext/Rdynload.h>

enum { SPELL_MILLISECONDS = 50 };

static const crt_jobs *jobs;

/* Returns its lanes, or why it cannot be used. It is never unloaded, since .NET's runtime cannot be. */
static SEXP load_library(SEXP path) {
  void *library = dlopen(Rf_translateChar(STRING_ELT(path, 0)), RTLD_NOW | RTLD_LOCAL);
  if (library == NULL) return Rf_mkString(dlerror());
  const crt_jobs *(*functions)(int32_t);
  *(void **)&functions = dlsym(library, "crt_job_functions");
  jobs = functions == NULL ? NULL : functions(CRT_JOBS_VERSION);
  if (jobs == NULL) return Rf_mkString("it was built for another version of the package");
  int32_t (*lanes)(void);
  *(void **)&lanes = dlsym(library, "crt_lanes");
  return Rf_ScalarInteger(lanes());
}

static SEXP start_job(SEXP arguments, SEXP header) {
  SEXP handle = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
  const char **names = Rf_isNull(header) ? NULL : utf8_strings(header);
  crt_job *job = jobs->start(utf8_strings(arguments), Rf_length(arguments), names, Rf_length(header));
  if (job == NULL) Rf_error("No thread could be started.");
  R_SetExternalPtrAddr(handle, job);
  UNPROTECT(1);
  return handle;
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
      {"c_load", (DL_FUNC)load_library, 1},
      {"c_start", (DL_FUNC)start_job, 2},
      {"c_wait", (DL_FUNC)wait_for_job, 1},
      {"c_give", (DL_FUNC)give_columns, 6},
      {"c_end", (DL_FUNC)end_job, 1},
      {NULL, NULL, 0}};
  R_registerRoutines(package, NULL, calls, NULL, NULL);
  R_useDynamicSymbols(package, FALSE);
}
