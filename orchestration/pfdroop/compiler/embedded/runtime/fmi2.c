/* The FMI 2.0 functions, for Model Exchange and Co-Simulation. Compile only this file. */
#include "fmi_shared.c"

#ifndef DISABLE_PREFIX
#define FMI2_FUNCTION_PREFIX MODEL_PREFIX
#endif
#include "fmi2Functions.h"

#define STATUS_ERROR fmi2Error

typedef struct {
    Instance model;
    Phase first_phase; /* after initialization */
    fmi2CallbackLogger logger;
    fmi2ComponentEnvironment environment;
    char name[];
} Component;

static fmi2Status report(fmi2Component component, int succeeded) {
    Component *c = component;
    if (succeeded) return fmi2OK;
    c->model.now.phase = FAILED;
    if (c->logger)
        c->logger(c->environment, c->name, fmi2Error, "logStatusError", "%s", c->model.message);
    return fmi2Error;
}

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t n, const fmi2String names[]) {
    (void)on, (void)n, (void)names; /* errors are always logged, and nothing else is */
    return c ? fmi2OK : fmi2Error;
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *functions, fmi2Boolean visible,
                              fmi2Boolean logging) {
    Component *c;
    (void)resources, (void)visible, (void)logging;
    if (!name || !functions || !(c = calloc(1, sizeof *c + strlen(name) + 1))) return NULL;
    strcpy(c->name, name);
    c->first_phase = type == fmi2CoSimulation ? STEP_MODE : EVENT_MODE;
    c->logger = functions->logger;
    c->environment = functions->componentEnvironment;
    if (!instance_create(&c->model))
        fail(&c->model, "out of memory");
    else if (!guid || strcmp(guid, MODEL_TOKEN))
        fail(&c->model, "the GUID is not that of this binary");
    else
        return c;
    report(c, 0);
    fmi2FreeInstance(c);
    return NULL;
}

void fmi2FreeInstance(fmi2Component c) {
    if (c) instance_destroy(c);
    free(c);
}

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance,
                               fmi2Real start, fmi2Boolean has_stop, fmi2Real stop) {
    ENTER(INSTANTIATED);
    return report(c, instance_set_up(m, has_tolerance, tolerance, start, has_stop, stop));
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) {
    ENTER(INSTANTIATED);
    m->now.phase = INITIALIZING;
    return fmi2OK;
}

fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
    ENTER(INITIALIZING);
    return report(c, instance_start(m, ((Component *)c)->first_phase));
}

fmi2Status fmi2Terminate(fmi2Component c) {
    ENTER(RUNNING);
    m->now.phase = TERMINATED;
    return fmi2OK;
}

fmi2Status fmi2Reset(fmi2Component c) {
    ENTER(ANY_PHASE);
    instance_reset(m);
    return fmi2OK;
}

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference vr[], size_t nvr, fmi2Real value[]) {
    ENTER(ANY_PHASE);
    return report(c, instance_get(m, vr, nvr, value));
}

fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference vr[], size_t nvr,
                       const fmi2Real value[]) {
    ENTER(INSTANTIATED | INITIALIZING | RUNNING);
    return report(c, instance_set(m, vr, nvr, value));
}

#define OTHER_TYPE(Type)                                                                          \
    fmi2Status fmi2Get##Type(fmi2Component c, const fmi2ValueReference vr[], size_t nvr,          \
                             fmi2##Type value[]) { ONLY_REALS; }                                  \
    fmi2Status fmi2Set##Type(fmi2Component c, const fmi2ValueReference vr[], size_t nvr,          \
                             const fmi2##Type value[]) { ONLY_REALS; }
OTHER_TYPE(Integer)
OTHER_TYPE(Boolean)
OTHER_TYPE(String)

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
    ENTER(ANY_PHASE);
    return report(c, instance_save(m, state));
}

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) {
    ENTER(ANY_PHASE);
    return report(c, instance_restore(m, state));
}

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) {
    if (!state) return fmi2OK;
    free(*state);
    *state = NULL;
    return fmi2OK;
}

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) {
    *size = sizeof(SavedState);
    return fmi2OK;
}

fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
    ENTER(ANY_PHASE);
    return report(c, instance_serialize(m, state, bytes, size));
}

fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size,
                                   fmi2FMUstate *state) {
    ENTER(ANY_PHASE);
    return report(c, instance_deserialize(m, bytes, size, state));
}

fmi2Status fmi2GetDirectionalDerivative(fmi2Component c, const fmi2ValueReference unknowns[],
                                        size_t n_unknowns, const fmi2ValueReference knowns[],
                                        size_t n_knowns, const fmi2Real seed[], fmi2Real change[]) {
    ENTER(ANY_PHASE);
    return report(c, instance_differentiate(m, unknowns, n_unknowns, knowns, n_knowns, seed, change));
}

/* Model Exchange */

fmi2Status fmi2EnterEventMode(fmi2Component c) {
    ENTER(EVENT_MODE | CONTINUOUS_MODE);
    m->now.phase = EVENT_MODE;
    return fmi2OK;
}

fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *info) {
    ENTER(EVENT_MODE);
    memset(info, 0, sizeof *info);
    if (!settle_switches(m, &info->nextEventTime)) return report(c, 0);
    info->nextEventTimeDefined = info->nextEventTime < INFINITY;
    return fmi2OK;
}

fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) {
    ENTER(EVENT_MODE);
    m->now.phase = CONTINUOUS_MODE;
    return fmi2OK;
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean no_rollback, fmi2Boolean *event,
                                       fmi2Boolean *terminate) {
    ENTER(CONTINUOUS_MODE);
    (void)no_rollback;
    *event = *terminate = fmi2False;
    return report(c, check_assertions(m, N_SIGNAL_ASSERTIONS));
}

fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) {
    ENTER(EVENT_MODE | CONTINUOUS_MODE);
    move_to(m, time, m->now.value + FIRST_STATE);
    return fmi2OK;
}

fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real values[], size_t count) {
    ENTER(EVENT_MODE | CONTINUOUS_MODE);
    return report(c, instance_set_states(m, values, count));
}

#define GETTER(Name, function)                                          \
    fmi2Status Name(fmi2Component c, fmi2Real values[], size_t count) { \
        ENTER(ANY_PHASE);                                               \
        return report(c, function(m, values, count));                   \
    }
GETTER(fmi2GetContinuousStates, instance_get_states)
GETTER(fmi2GetDerivatives, instance_get_derivatives)
GETTER(fmi2GetEventIndicators, instance_get_indicators)
GETTER(fmi2GetNominalsOfContinuousStates, instance_get_nominals)

/* Co-Simulation */

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real from, fmi2Real length, fmi2Boolean no_rollback) {
    ENTER(STEP_MODE);
    (void)no_rollback;
    return report(c, instance_step(m, from, length));
}

fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t nvr,
                                       const fmi2Integer order[], const fmi2Real value[]) {
    UNSUPPORTED;
}

fmi2Status fmi2GetRealOutputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t nvr,
                                        const fmi2Integer order[], fmi2Real value[]) {
    UNSUPPORTED;
}

fmi2Status fmi2CancelStep(fmi2Component c) { UNSUPPORTED; }

/* A step is never left pending or discarded, so there is no status to ask for. */
#define NO_STATUS(Name, Type) \
    fmi2Status Name(fmi2Component c, const fmi2StatusKind kind, Type *value) { return fmi2Discard; }
NO_STATUS(fmi2GetStatus, fmi2Status)
NO_STATUS(fmi2GetRealStatus, fmi2Real)
NO_STATUS(fmi2GetIntegerStatus, fmi2Integer)
NO_STATUS(fmi2GetBooleanStatus, fmi2Boolean)
NO_STATUS(fmi2GetStringStatus, fmi2String)
