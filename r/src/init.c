// Registers the Rust functions with R, and raises their errors once no Rust frame is left to jump over.

#include <stdint.h>

#include <Rinternals.h>
#include <R_ext/Rdynload.h>

SEXP savvy_build_trees__ffi(SEXP data, SEXP flags, SEXP attend, SEXP variances);
SEXP savvy_sdm__ffi(SEXP genes, SEXP weights, SEXP attend, SEXP threads);
SEXP savvy_newick__ffi(SEXP nodes);

// savvy marks a failure in the lowest bit. What it marks is a message, or a jump of R's own that it held up.
static SEXP checked(SEXP result) {
    SEXP failure = (SEXP)((uintptr_t)result & ~(uintptr_t)1);
    if (failure == result) {
        return result;
    }
    if (TYPEOF(failure) == CHARSXP) {
        Rf_errorcall(R_NilValue, "%s", CHAR(failure));
    }
    R_ContinueUnwind(failure);
}

static SEXP build_trees(SEXP data, SEXP flags, SEXP attend, SEXP variances) {
    return checked(savvy_build_trees__ffi(data, flags, attend, variances));
}

static SEXP sdm(SEXP genes, SEXP weights, SEXP attend, SEXP threads) {
    return checked(savvy_sdm__ffi(genes, weights, attend, threads));
}

static SEXP newick(SEXP nodes) {
    return checked(savvy_newick__ffi(nodes));
}

static const R_CallMethodDef functions[] = {
    {"build_trees", (DL_FUNC)&build_trees, 4},
    {"sdm", (DL_FUNC)&sdm, 4},
    {"newick", (DL_FUNC)&newick, 1},
    {NULL, NULL, 0},
};

void R_init_starjoin(DllInfo *library) {
    R_registerRoutines(library, NULL, functions, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
