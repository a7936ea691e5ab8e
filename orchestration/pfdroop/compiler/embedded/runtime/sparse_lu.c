/* LU factors of shift*I - A, for a sparse A whose pattern never changes.
 *
 * Columns are eliminated left to right in a given order. The pivots of one factorisation are
 * reused by the next for as long as they stay large enough, which skips all searching.
 */
#include <math.h>
#include <stdlib.h>

#define PIVOT_THRESHOLD 0.01 /* of the largest candidate in the column */

typedef struct {
    int n;
    const int *column_start; /* compressed columns: n + 1 offsets into row */
    const int *row;
    const int *order; /* the columns in a fill-reducing order */
} Pattern;

typedef struct {
    Pattern pattern;
    int has_pivots;
    int *pivot_row; /* the row eliminated at each stage */
    int *flags;     /* per row, while pivots are chosen */
    int *l_start, *l_row, *u_start, *u_stage;
    double *l_value, *u_value, *inverse_pivot;
    size_t room;    /* for so many entries in each of L and U */
    double *column; /* all zero between calls */
} SparseLu;

enum { ROW_IN_COLUMN = 1, ROW_ELIMINATED = 2 };

static int lu_create(SparseLu *lu, Pattern pattern) {
    size_t n = (size_t)pattern.n + 1;
    SparseLu empty = {0};
    *lu = empty;
    lu->pattern = pattern;
    lu->pivot_row = calloc(4 * n, sizeof(int));
    lu->column = calloc(2 * n, sizeof(double));
    if (!lu->pivot_row || !lu->column) return 0;
    lu->flags = lu->pivot_row + n;
    lu->l_start = lu->flags + n;
    lu->u_start = lu->l_start + n;
    lu->inverse_pivot = lu->column + n;
    return 1;
}

static void lu_destroy(SparseLu *lu) {
    void *blocks[] = {lu->pivot_row, lu->column, lu->l_row, lu->u_stage, lu->l_value, lu->u_value};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) free(blocks[i]);
}

/* Makes sure that column k fits, however full it turns out. */
static int lu_reserve(SparseLu *lu, int k) {
    int used = lu->l_start[k] > lu->u_start[k] ? lu->l_start[k] : lu->u_start[k];
    size_t needed = (size_t)used + (size_t)lu->pattern.n, room = 2 * needed;
    void *grown;
    if (needed <= lu->room) return 1;
#define GROW(array) ((grown = realloc(lu->array, room * sizeof *lu->array)) && (lu->array = grown))
    if (!(GROW(l_row) && GROW(u_stage) && GROW(l_value) && GROW(u_value))) return 0;
#undef GROW
    lu->room = room;
    return 1;
}

static void lu_load_column(SparseLu *lu, int j, double shift, const double *a) {
    const Pattern *p = &lu->pattern;
    for (int e = p->column_start[j]; e < p->column_start[j + 1]; e++) lu->column[p->row[e]] = -a[e];
    lu->column[j] += shift;
}

/* Applies the earlier stages to the loaded column, which gives column k of U. */
static void lu_eliminate(SparseLu *lu, int k) {
    double *x = lu->column;
    for (int e = lu->u_start[k]; e < lu->u_start[k + 1]; e++) {
        int stage = lu->u_stage[e], r = lu->pivot_row[stage];
        double u = lu->u_value[e] = x[r];
        x[r] = 0;
        if (u == 0) continue;
        for (int i = lu->l_start[stage]; i < lu->l_start[stage + 1]; i++)
            x[lu->l_row[i]] -= lu->l_value[i] * u;
    }
}

/* Moves the rest of the column into L. Returns whether the pivot was large enough. */
static int lu_scale(SparseLu *lu, int k) {
    double *x = lu->column, pivot = x[lu->pivot_row[k]], inverse = 1 / pivot;
    int good = isfinite(inverse);
    x[lu->pivot_row[k]] = 0;
    lu->inverse_pivot[k] = inverse;
    for (int i = lu->l_start[k]; i < lu->l_start[k + 1]; i++) {
        lu->l_value[i] = x[lu->l_row[i]] * inverse;
        x[lu->l_row[i]] = 0;
        good &= fabs(lu->l_value[i]) <= 2 / PIVOT_THRESHOLD;
    }
    return good;
}

/* Finds the pattern of column k of U, and flags the rows that remain for L. */
static void lu_trace_column(SparseLu *lu, int k) {
    const Pattern *p = &lu->pattern;
    int j = p->order[k], count = lu->u_start[k];
    for (int e = p->column_start[j]; e < p->column_start[j + 1]; e++)
        lu->flags[p->row[e]] |= ROW_IN_COLUMN;
    lu->flags[j] |= ROW_IN_COLUMN;
    for (int stage = 0; stage < k; stage++) {
        int r = lu->pivot_row[stage];
        if (!(lu->flags[r] & ROW_IN_COLUMN)) continue;
        lu->flags[r] = ROW_ELIMINATED;
        lu->u_stage[count++] = stage;
        for (int i = lu->l_start[stage]; i < lu->l_start[stage + 1]; i++)
            lu->flags[lu->l_row[i]] |= ROW_IN_COLUMN;
    }
    lu->u_start[k + 1] = count;
}

/* Takes the diagonal if it is large enough, and else the largest entry. */
static int lu_choose_pivot(SparseLu *lu, int k) {
    const double *x = lu->column;
    int n = lu->pattern.n, diagonal = lu->pattern.order[k], best = -1, count = lu->l_start[k];
    for (int r = 0; r < n; r++)
        if (lu->flags[r] == ROW_IN_COLUMN && (best < 0 || fabs(x[r]) > fabs(x[best]))) best = r;
    if (best < 0) return 0;
    if (lu->flags[diagonal] == ROW_IN_COLUMN && fabs(x[diagonal]) >= PIVOT_THRESHOLD * fabs(x[best]))
        best = diagonal;
    lu->pivot_row[k] = best;
    lu->flags[best] = ROW_ELIMINATED;
    for (int r = 0; r < n; r++) {
        if (lu->flags[r] != ROW_IN_COLUMN) continue;
        lu->flags[r] = 0;
        lu->l_row[count++] = r;
    }
    lu->l_start[k + 1] = count;
    return 1;
}

static int lu_sweep(SparseLu *lu, double shift, const double *a, int search) {
    for (int k = 0; k < lu->pattern.n; k++) {
        if (search && !lu_reserve(lu, k)) return 0;
        lu_load_column(lu, lu->pattern.order[k], shift, a);
        if (search) lu_trace_column(lu, k);
        lu_eliminate(lu, k);
        if (search && !lu_choose_pivot(lu, k)) return 0;
        if (!lu_scale(lu, k)) return 0;
    }
    return 1;
}

/* Returns 0 if the matrix is singular or holds a value that is no number, or without memory. */
static int lu_factor(SparseLu *lu, double shift, const double *a) {
    if (lu->has_pivots && lu_sweep(lu, shift, a, 0)) return 1;
    for (int r = 0; r < lu->pattern.n; r++) lu->flags[r] = 0;
    return lu->has_pivots = lu_sweep(lu, shift, a, 1);
}

/* Solves for x, and overwrites the right-hand side b. */
static void lu_solve(const SparseLu *lu, double *b, double *x) {
    int n = lu->pattern.n;
    for (int k = 0; k < n; k++) {
        double y = b[lu->pivot_row[k]];
        for (int i = lu->l_start[k]; i < lu->l_start[k + 1]; i++)
            b[lu->l_row[i]] -= lu->l_value[i] * y;
    }
    for (int k = n - 1; k >= 0; k--) {
        double y = x[lu->pattern.order[k]] = b[lu->pivot_row[k]] * lu->inverse_pivot[k];
        for (int e = lu->u_start[k]; e < lu->u_start[k + 1]; e++)
            b[lu->pivot_row[lu->u_stage[e]]] -= lu->u_value[e] * y;
    }
}
