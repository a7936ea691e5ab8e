/* The FMI 3.0 functions, for Model Exchange and Co-Simulation. Compile only this file. */
#include "fmi_shared.c"

#ifndef DISABLE_PREFIX
#define FMI3_FUNCTION_PREFIX MODEL_PREFIX
#endif
#include "fmi3Functions.h"

#define STATUS_ERROR fmi3Error
#define REFERENCES fmi3Instance c, const fmi3ValueReference vr[], size_t nvr

typedef struct {
    Instance model;
    Phase first_phase; /* after initialization */
    fmi3LogMessageCallback logger;
    fmi3InstanceEnvironment environment;
} Component;

static fmi3Status report(fmi3Instance instance, int succeeded) {
    Component *c = instance;
    if (succeeded) return fmi3OK;
    c->model.now.phase = FAILED;
    if (c->logger) c->logger(c->environment, fmi3Error, "logStatusError", c->model.message);
    return fmi3Error;
}

static fmi3Instance instantiate(Phase first_phase, fmi3String token, const char *refusal,
                                fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger) {
    Component *c = calloc(1, sizeof *c);
    if (!c) return NULL;
    c->first_phase = first_phase;
    c->logger = logger;
    c->environment = environment;
    if (!token || strcmp(token, MODEL_TOKEN)) refusal = "the token is not that of this binary";
    if (!instance_create(&c->model)) refusal = "out of memory";
    if (!refusal) return c;
    report(c, fail(&c->model, "%s", refusal));
    fmi3FreeInstance(c);
    return NULL;
}

const char *fmi3GetVersion(void) { return fmi3Version; }

fmi3Status fmi3SetDebugLogging(fmi3Instance c, fmi3Boolean on, size_t n, const fmi3String names[]) {
    return c ? fmi3OK : fmi3Error; /* errors are always logged, and nothing else is */
}

fmi3Instance fmi3InstantiateModelExchange(fmi3String name, fmi3String token, fmi3String resources,
                                          fmi3Boolean visible, fmi3Boolean logging,
                                          fmi3InstanceEnvironment environment,
                                          fmi3LogMessageCallback logger) {
    return instantiate(EVENT_MODE, token, NULL, environment, logger);
}

fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources,
                                         fmi3Boolean visible, fmi3Boolean logging,
                                         fmi3Boolean event_mode, fmi3Boolean early_return,
                                         const fmi3ValueReference intermediate[], size_t n,
                                         fmi3InstanceEnvironment environment,
                                         fmi3LogMessageCallback logger,
                                         fmi3IntermediateUpdateCallback update) {
    const char *refusal = event_mode ? "Co-Simulation has no Event Mode here" : NULL;
    return instantiate(STEP_MODE, token, refusal, environment, logger);
}

fmi3Instance fmi3InstantiateScheduledExecution(fmi3String name, fmi3String token, fmi3String resources,
                                               fmi3Boolean visible, fmi3Boolean logging,
                                               fmi3InstanceEnvironment environment,
                                               fmi3LogMessageCallback logger,
                                               fmi3ClockUpdateCallback update,
                                               fmi3LockPreemptionCallback lock,
                                               fmi3UnlockPreemptionCallback unlock) {
    return instantiate(FAILED, token, "Scheduled Execution is not supported", environment, logger);
}

void fmi3FreeInstance(fmi3Instance c) {
    if (c) instance_destroy(c);
    free(c);
}

fmi3Status fmi3EnterInitializationMode(fmi3Instance c, fmi3Boolean has_tolerance, fmi3Float64 tolerance,
                                       fmi3Float64 start, fmi3Boolean has_stop, fmi3Float64 stop) {
    ENTER(INSTANTIATED);
    m->now.phase = INITIALIZING;
    return report(c, instance_set_up(m, has_tolerance, tolerance, start, has_stop, stop));
}

fmi3Status fmi3ExitInitializationMode(fmi3Instance c) {
    ENTER(INITIALIZING);
    return report(c, instance_start(m, ((Component *)c)->first_phase));
}

fmi3Status fmi3Terminate(fmi3Instance c) {
    ENTER(RUNNING);
    m->now.phase = TERMINATED;
    return fmi3OK;
}

fmi3Status fmi3Reset(fmi3Instance c) {
    ENTER(ANY_PHASE);
    instance_reset(m);
    return fmi3OK;
}

fmi3Status fmi3GetFloat64(REFERENCES, fmi3Float64 values[], size_t count) {
    ENTER(ANY_PHASE);
    return report(c, has_size(m, count, (int)nvr) && instance_get(m, vr, nvr, values));
}

fmi3Status fmi3SetFloat64(REFERENCES, const fmi3Float64 values[], size_t count) {
    ENTER(INSTANTIATED | INITIALIZING | RUNNING);
    return report(c, has_size(m, count, (int)nvr) && instance_set(m, vr, nvr, values));
}

#define OTHER_TYPE(Type)                                                                     \
    fmi3Status fmi3Get##Type(REFERENCES, fmi3##Type values[], size_t count) { ONLY_REALS; }  \
    fmi3Status fmi3Set##Type(REFERENCES, const fmi3##Type values[], size_t count) { ONLY_REALS; }
OTHER_TYPE(Float32)
OTHER_TYPE(Int8)
OTHER_TYPE(UInt8)
OTHER_TYPE(Int16)
OTHER_TYPE(UInt16)
OTHER_TYPE(Int32)
OTHER_TYPE(UInt32)
OTHER_TYPE(Int64)
OTHER_TYPE(UInt64)
OTHER_TYPE(Boolean)
OTHER_TYPE(String)
fmi3Status fmi3GetBinary(REFERENCES, size_t sizes[], fmi3Binary values[], size_t count) { ONLY_REALS; }
fmi3Status fmi3SetBinary(REFERENCES, const size_t sizes[], const fmi3Binary values[], size_t count) {
    ONLY_REALS;
}
fmi3Status fmi3GetClock(REFERENCES, fmi3Clock values[]) { ONLY_REALS; }
fmi3Status fmi3SetClock(REFERENCES, const fmi3Clock values[]) { ONLY_REALS; }

fmi3Status fmi3GetFMUState(fmi3Instance c, fmi3FMUState *state) {
    ENTER(ANY_PHASE);
    return report(c, instance_save(m, state));
}

fmi3Status fmi3SetFMUState(fmi3Instance c, fmi3FMUState state) {
    ENTER(ANY_PHASE);
    return report(c, instance_restore(m, state));
}

fmi3Status fmi3FreeFMUState(fmi3Instance c, fmi3FMUState *state) {
    if (!state) return fmi3OK;
    free(*state);
    *state = NULL;
    return fmi3OK;
}

fmi3Status fmi3SerializedFMUStateSize(fmi3Instance c, fmi3FMUState state, size_t *size) {
    *size = sizeof(SavedState);
    return fmi3OK;
}

fmi3Status fmi3SerializeFMUState(fmi3Instance c, fmi3FMUState state, fmi3Byte bytes[], size_t size) {
    ENTER(ANY_PHASE);
    return report(c, instance_serialize(m, state, bytes, size));
}

fmi3Status fmi3DeserializeFMUState(fmi3Instance c, const fmi3Byte bytes[], size_t size,
                                   fmi3FMUState *state) {
    ENTER(ANY_PHASE);
    return report(c, instance_deserialize(m, bytes, size, state));
}

fmi3Status fmi3GetDirectionalDerivative(fmi3Instance c, const fmi3ValueReference unknowns[],
                                        size_t n_unknowns, const fmi3ValueReference knowns[],
                                        size_t n_knowns, const fmi3Float64 seed[], size_t n_seed,
                                        fmi3Float64 change[], size_t n_change) {
    ENTER(ANY_PHASE);
    return report(c, has_size(m, n_seed, (int)n_knowns) && has_size(m, n_change, (int)n_unknowns) &&
                         instance_differentiate(m, unknowns, n_unknowns, knowns, n_knowns, seed, change));
}

/* Model Exchange */

fmi3Status fmi3EnterEventMode(fmi3Instance c) {
    ENTER(EVENT_MODE | CONTINUOUS_MODE);
    m->now.phase = EVENT_MODE;
    return fmi3OK;
}

fmi3Status fmi3UpdateDiscreteStates(fmi3Instance c, fmi3Boolean *again, fmi3Boolean *terminate,
                                    fmi3Boolean *new_nominals, fmi3Boolean *new_states,
                                    fmi3Boolean *has_next_event, fmi3Float64 *next_event) {
    ENTER(EVENT_MODE);
    *again = *terminate = *new_nominals = *new_states = fmi3False;
    if (!settle_switches(m, next_event)) return report(c, 0);
    *has_next_event = *next_event < INFINITY;
    return fmi3OK;
}

fmi3Status fmi3EnterContinuousTimeMode(fmi3Instance c) {
    ENTER(EVENT_MODE);
    m->now.phase = CONTINUOUS_MODE;
    return fmi3OK;
}

fmi3Status fmi3CompletedIntegratorStep(fmi3Instance c, fmi3Boolean no_rollback, fmi3Boolean *event,
                                       fmi3Boolean *terminate) {
    ENTER(CONTINUOUS_MODE);
    *event = *terminate = fmi3False;
    return report(c, check_assertions(m, N_SIGNAL_ASSERTIONS));
}

fmi3Status fmi3SetTime(fmi3Instance c, fmi3Float64 time) {
    ENTER(EVENT_MODE | CONTINUOUS_MODE);
    move_to(m, time, m->now.value + FIRST_STATE);
    return fmi3OK;
}

fmi3Status fmi3SetContinuousStates(fmi3Instance c, const fmi3Float64 values[], size_t count) {
    ENTER(EVENT_MODE | CONTINUOUS_MODE);
    return report(c, instance_set_states(m, values, count));
}

#define GETTER(Name, function)                                               \
    fmi3Status Name(fmi3Instance c, fmi3Float64 values[], size_t count) {    \
        ENTER(ANY_PHASE);                                                    \
        return report(c, function(m, values, count));                        \
    }
GETTER(fmi3GetContinuousStates, instance_get_states)
GETTER(fmi3GetContinuousStateDerivatives, instance_get_derivatives)
GETTER(fmi3GetEventIndicators, instance_get_indicators)
GETTER(fmi3GetNominalsOfContinuousStates, instance_get_nominals)

fmi3Status fmi3GetNumberOfEventIndicators(fmi3Instance c, size_t *count) {
    *count = N_INDICATORS;
    return fmi3OK;
}

fmi3Status fmi3GetNumberOfContinuousStates(fmi3Instance c, size_t *count) {
    *count = N_STATES;
    return fmi3OK;
}

/* Co-Simulation */

fmi3Status fmi3DoStep(fmi3Instance c, fmi3Float64 from, fmi3Float64 length, fmi3Boolean no_rollback,
                      fmi3Boolean *event, fmi3Boolean *terminate, fmi3Boolean *early,
                      fmi3Float64 *reached) {
    ENTER(STEP_MODE);
    *event = *terminate = *early = fmi3False;
    *reached = from + length;
    return report(c, instance_step(m, from, length));
}

/* What the model description does not offer */

#define REFUSED(Name, ...) \
    fmi3Status Name(__VA_ARGS__) { UNSUPPORTED; }
REFUSED(fmi3EnterStepMode, fmi3Instance c)
REFUSED(fmi3EnterConfigurationMode, fmi3Instance c)
REFUSED(fmi3ExitConfigurationMode, fmi3Instance c)
REFUSED(fmi3EvaluateDiscreteStates, fmi3Instance c)
REFUSED(fmi3ActivateModelPartition, fmi3Instance c, fmi3ValueReference clock, fmi3Float64 time)
REFUSED(fmi3GetOutputDerivatives, REFERENCES, const fmi3Int32 orders[], fmi3Float64 values[], size_t n)
REFUSED(fmi3GetAdjointDerivative, REFERENCES, const fmi3ValueReference knowns[], size_t n_knowns,
        const fmi3Float64 seed[], size_t n_seed, fmi3Float64 change[], size_t n_change)
REFUSED(fmi3GetNumberOfVariableDependencies, fmi3Instance c, fmi3ValueReference vr, size_t *n)
REFUSED(fmi3GetVariableDependencies, fmi3Instance c, fmi3ValueReference vr, size_t elements[],
        fmi3ValueReference knowns[], size_t known_elements[], fmi3DependencyKind kinds[], size_t n)
REFUSED(fmi3GetIntervalDecimal, REFERENCES, fmi3Float64 intervals[], fmi3IntervalQualifier kinds[])
REFUSED(fmi3GetIntervalFraction, REFERENCES, fmi3UInt64 counters[], fmi3UInt64 resolutions[],
        fmi3IntervalQualifier kinds[])
REFUSED(fmi3SetIntervalDecimal, REFERENCES, const fmi3Float64 intervals[])
REFUSED(fmi3SetIntervalFraction, REFERENCES, const fmi3UInt64 counters[], const fmi3UInt64 resolutions[])
REFUSED(fmi3GetShiftDecimal, REFERENCES, fmi3Float64 shifts[])
REFUSED(fmi3GetShiftFraction, REFERENCES, fmi3UInt64 counters[], fmi3UInt64 resolutions[])
REFUSED(fmi3SetShiftDecimal, REFERENCES, const fmi3Float64 shifts[])
REFUSED(fmi3SetShiftFraction, REFERENCES, const fmi3UInt64 counters[], const fmi3UInt64 resolutions[])
