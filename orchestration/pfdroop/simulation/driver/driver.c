/* Runs an FMI 2.0 FMU and records variables, so that no row costs a call from Python.
 *
 * A Co-Simulation FMU steps itself. A Model Exchange FMU is integrated by the solver that the
 * embedded compiler's FMUs contain.
 */
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

#include "fmi2FunctionTypes.h"
#include "solver.c"

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

#define MOST_EVENT_ROUNDS 1000
#define SLICE_SECONDS 0.1 /* of work, before Python gets to show progress or see Ctrl-C */

/* Python fills this table by the names that driver_functions gives. */
#define FUNCTIONS(X)                                                                          \
    X(Instantiate) X(FreeInstance) X(Reset) X(SetupExperiment) X(EnterInitializationMode)     \
    X(ExitInitializationMode) X(GetReal) X(SetReal) X(DoStep) X(EnterEventMode)               \
    X(NewDiscreteStates) X(EnterContinuousTimeMode) X(CompletedIntegratorStep) X(SetTime)     \
    X(SetContinuousStates) X(GetContinuousStates) X(GetNominalsOfContinuousStates)            \
    X(GetDerivatives) X(GetEventIndicators)

typedef struct {
#define X(name) fmi2##name##TYPE *name;
    FUNCTIONS(X)
#undef X
} Functions;

typedef struct {
    Functions fmi;
    fmi2CallbackFunctions callbacks;
    fmi2Component component;
    int co_simulation, used;
    size_t nx, nz;
    double time, stop_time;
    Solver solver; /* this and the next two serve Model Exchange */
    int *pattern;
    double *x, *nominal, *shifted;
    char message[2048]; /* the FMU's warnings and errors, and the solver's */
} Unit;

#define CALL(u, name, ...) ((u)->fmi.name((u)->component, __VA_ARGS__) <= fmi2Warning)
#define CALL0(u, name) ((u)->fmi.name((u)->component) <= fmi2Warning)

static void log_message(fmi2ComponentEnvironment environment, fmi2String name, fmi2Status status,
                        fmi2String category, fmi2String format, ...) {
    Unit *u = environment;
    va_list arguments;
    size_t used;
    (void)name, (void)category;
    if (!u || status == fmi2OK || (used = strlen(u->message)) > sizeof u->message - 4) return;
    if (used) u->message[used++] = '\n';
    va_start(arguments, format);
    vsnprintf(u->message + used, sizeof u->message - used, format, arguments);
    va_end(arguments);
}

#include "model_exchange.c"

EXPORT const char *driver_functions(void) {
#define X(name) "fmi2" #name " "
    return FUNCTIONS(X);
#undef X
}

EXPORT const char *driver_message(const Unit *u) { return u->message; }

EXPORT void driver_close(Unit *u) {
    if (u->component) u->fmi.FreeInstance(u->component);
    solver_destroy(&u->solver);
    free(u->pattern);
    free(u->x);
    free(u);
}

/* Returns NULL without memory. If the FMU refuses, driver_start fails. */
EXPORT Unit *driver_open(const Functions *fmi, int co_simulation, const char *guid,
                         const char *resources, size_t nx, size_t nz) {
    Unit *u = calloc(1, sizeof *u);
    fmi2CallbackFunctions callbacks = {log_message, calloc, free, NULL, u};
    if (!u) return NULL;
    u->fmi = *fmi;
    u->callbacks = callbacks;
    u->co_simulation = co_simulation;
    u->nx = nx;
    u->nz = nz;
    if (!co_simulation && !exchange_create(u)) {
        driver_close(u);
        return NULL;
    }
    u->component = fmi->Instantiate("pfdroop", co_simulation ? fmi2CoSimulation : fmi2ModelExchange,
                                    guid, resources, &u->callbacks, fmi2False, fmi2False);
    return u;
}

/* Begins a run at time 0 with the given parameters. */
EXPORT int driver_start(Unit *u, const unsigned *references, const double *values, size_t count,
                        double stop_time, double tolerance) {
    if (!u->component) return 0;
    u->message[0] = 0;
    u->time = 0;
    u->stop_time = stop_time;
    if (u->used && !CALL0(u, Reset)) return 0;
    u->used = 1;
    return CALL(u, SetupExperiment, fmi2True, tolerance, 0, fmi2True, just_after(stop_time)) &&
           CALL(u, SetReal, references, count, values) && CALL0(u, EnterInitializationMode) &&
           CALL0(u, ExitInitializationMode) && (u->co_simulation || exchange_start(u, tolerance));
}

static int advance(Unit *u, double target) {
    if (!u->co_simulation) return exchange_advance(u, target);
    return target <= u->time || CALL(u, DoStep, u->time, target - u->time, fmi2True);
}

/* Fills rows of `table`, which holds one column of n_rows after the other, from `*row` on. It
 * returns early after a slice of time, and leaves the next row's number in `*row`. */
EXPORT int driver_record(Unit *u, const double *times, size_t n_rows, const unsigned *references,
                         size_t n_columns, double *table, size_t *row) {
    double *values = malloc((n_columns + 1) * sizeof *values);
    clock_t began = clock();
    size_t look_at_clock = 1;
    int good = values != NULL;
    for (size_t done = 1; good && *row < n_rows; done++) {
        double nan_if_unbounded = 0;
        good = advance(u, times[*row]) && CALL(u, GetReal, references, n_columns, values);
        if (!good) break;
        u->time = times[*row];
        for (size_t column = 0; column < n_columns; column++) {
            table[column * n_rows + *row] = values[column];
            nan_if_unbounded += values[column] * 0;
        }
        if (nan_if_unbounded != 0) {
            log_message(u, "", fmi2Error, "", "at t = %.9g s: a result is not a finite number", u->time);
            good = 0;
            break;
        }
        ++*row;
        if (done == look_at_clock) {
            if (clock() - began > SLICE_SECONDS * CLOCKS_PER_SEC) break;
            look_at_clock += done < 256 ? done : 256;
        }
    }
    free(values);
    return good;
}
