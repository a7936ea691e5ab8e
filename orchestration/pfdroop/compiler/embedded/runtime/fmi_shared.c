/* The services that FMI 2.0 and 3.0 both ask of an instance, beyond setting, getting and stepping. */
#include "instance.c"

typedef struct {
    char token[sizeof MODEL_TOKEN];
    Snapshot now;
    Progress progress;
    double solver[6 * N_STATES + N_INDICATORS + 1]; /* its x, dense and z */
} SavedState;

/* The change of some derivatives and outputs for a change `seed` of some inputs and states. */
static int instance_differentiate(Instance *m, const unsigned *unknowns, size_t n_unknowns,
                                  const unsigned *knowns, size_t n_knowns, const double *seed,
                                  double *change) {
    double *direction = m->now.value + FIRST_SEED;
    if (!HAS_DIRECTIONAL) return fail(m, "this FMU has no directional derivatives");
    if (!instance_update(m)) return 0;
    memset(direction, 0, (FIRST_DERIVATIVE - FIRST_INPUT) * sizeof *direction);
    for (size_t i = 0; i < n_knowns; i++) {
        if (knowns[i] < FIRST_INPUT || knowns[i] >= FIRST_DERIVATIVE)
            return fail(m, "the value reference %u is no input and no state", knowns[i]);
        direction[knowns[i] - FIRST_INPUT] += seed[i];
    }
    EVALUATE(model_directional, m, m->scratch);
    for (size_t i = 0; i < n_unknowns; i++) {
        if (unknowns[i] < FIRST_DERIVATIVE || unknowns[i] >= FIRST_LOCAL)
            return fail(m, "the value reference %u is no derivative and no output", unknowns[i]);
        change[i] = m->scratch[unknowns[i] - FIRST_DERIVATIVE];
    }
    return 1;
}

/* Saving and restoring both forget the pivots, so that what follows either is the same to the bit. */
static int instance_save(Instance *m, void **state) {
    SavedState *saved = *state ? *state : (*state = calloc(1, sizeof *saved));
    if (!saved) return fail(m, "out of memory");
    strcpy(saved->token, MODEL_TOKEN);
    saved->now = m->now;
    saved->progress = m->solver.now;
    memcpy(saved->solver, m->solver.x, sizeof saved->solver - sizeof(double));
    m->solver.lu.has_pivots = 0;
    return 1;
}

static int instance_restore(Instance *m, const SavedState *saved) {
    if (!saved) return fail(m, "there is no state to restore");
    m->now = saved->now;
    m->solver.now = saved->progress;
    memcpy(m->solver.x, saved->solver, sizeof saved->solver - sizeof(double));
    m->solver.lu.has_pivots = 0;
    return 1;
}

static int instance_serialize(Instance *m, const SavedState *saved, void *bytes, size_t size) {
    if (!saved || size < sizeof *saved) return fail(m, "there is no state, or no room for it");
    memcpy(bytes, saved, sizeof *saved);
    return 1;
}

static int instance_deserialize(Instance *m, const void *bytes, size_t size, void **state) {
    if (size != sizeof(SavedState) || memcmp(bytes, MODEL_TOKEN, sizeof MODEL_TOKEN))
        return fail(m, "these bytes are no state of this FMU");
    if (!(*state = malloc(size))) return fail(m, "out of memory");
    memcpy(*state, bytes, size);
    return 1;
}

/* Model Exchange */

static int has_size(Instance *m, size_t given, int size) {
    return given == (size_t)size || fail(m, "%d values were expected, not %d", size, (int)given);
}

static int instance_set_states(Instance *m, const double *x, size_t count) {
    if (!has_size(m, count, N_STATES)) return 0;
    if (count) move_to(m, m->now.value[TIME], x);
    return 1;
}

static int instance_get_states(Instance *m, double *x, size_t count) {
    if (!has_size(m, count, N_STATES) || !instance_update(m)) return 0;
    for (size_t i = 0; i < count; i++) x[i] = m->now.value[FIRST_STATE + i];
    return 1;
}

static int instance_get_derivatives(Instance *m, double *dx, size_t count) {
    if (!has_size(m, count, N_STATES) || !instance_update(m)) return 0;
    EVALUATE(model_derivatives, m, dx);
    return 1;
}

static int instance_get_indicators(Instance *m, double *z, size_t count) {
    if (!has_size(m, count, N_INDICATORS) || !instance_update(m)) return 0;
    read_indicators(m, z);
    return 1;
}

static int instance_get_nominals(Instance *m, double *nominal, size_t count) {
    if (!has_size(m, count, N_STATES)) return 0;
    for (size_t i = 0; i < count; i++) nominal[i] = NOMINALS[i];
    return 1;
}

/* What the files of both FMI versions use. Each defines `report`, which turns the outcome of a
 * call into its status and logs a failure. */

/* Opens a function: names the instance `m`, and refuses a call out of turn. */
#define ENTER(phases)                 \
    Instance *m = c;                  \
    if (!m) return STATUS_ERROR;      \
    if (!(m->now.phase & (phases)))   \
    return report(c, fail(m, "%s is not allowed in the current state", __func__))

#define UNSUPPORTED   \
    ENTER(ANY_PHASE); \
    return report(c, fail(m, "%s is not supported", __func__))

#define ONLY_REALS    \
    ENTER(ANY_PHASE); \
    return report(c, nvr == 0 || fail(m, "%s: all variables are real numbers", __func__))
