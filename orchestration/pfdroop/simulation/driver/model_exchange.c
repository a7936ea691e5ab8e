/* A Model Exchange FMU as a system for the solver. Part of driver.c. */

#define DIFFERENCE_STEP 1.5e-8 /* the root of the rounding error, which balances both errors */

static int exchange_move(Unit *u, double t, const double *x) {
    return CALL(u, SetTime, t) && (!u->nx || CALL(u, SetContinuousStates, x, u->nx));
}

static int exchange_derivatives(void *context, double t, const double *x, double *dx) {
    Unit *u = context;
    return exchange_move(u, t, x) && (!u->nx || CALL(u, GetDerivatives, dx, u->nx));
}

/* By differences: one column for each state, and the last for the time. */
static int exchange_jacobian(void *context, double t, const double *x, const double *dx, double *out) {
    Unit *u = context;
    size_t n = u->nx;
    memcpy(u->shifted, x, n * sizeof *x);
    for (size_t j = 0; j <= n; j++, out += n) {
        double time = t, *moved = j < n ? u->shifted + j : &time, origin = *moved, step;
        *moved += DIFFERENCE_STEP * ((j < n ? u->nominal[j] : 1) + fabs(origin));
        step = *moved - origin;
        if (!exchange_derivatives(u, time, u->shifted, out)) return 0;
        *moved = origin;
        for (size_t i = 0; i < n; i++) out[i] = (out[i] - dx[i]) / step;
    }
    return 1;
}

static int exchange_indicators(void *context, double t, const double *x, double *z) {
    Unit *u = context;
    return exchange_move(u, t, x) && CALL(u, GetEventIndicators, z, u->nz);
}

static int exchange_completed(void *context, double t, const double *x, int *event) {
    Unit *u = context;
    fmi2Boolean terminate = fmi2False;
    return exchange_move(u, t, x) && CALL(u, CompletedIntegratorStep, fmi2True, event, &terminate) &&
           !terminate;
}

/* From Event Mode to Continuous-Time Mode. */
static int exchange_settle(Unit *u, double *x, double *next_event) {
    fmi2EventInfo info = {fmi2True, fmi2False, fmi2False, fmi2False, fmi2False, 0};
    for (int round = 0; info.newDiscreteStatesNeeded; round++)
        if (round == MOST_EVENT_ROUNDS || !CALL(u, NewDiscreteStates, &info) || info.terminateSimulation)
            return 0;
    *next_event = info.nextEventTimeDefined ? info.nextEventTime : INFINITY;
    return CALL0(u, EnterContinuousTimeMode) &&
           (!u->nx || (CALL(u, GetContinuousStates, x, u->nx) &&
                       CALL(u, GetNominalsOfContinuousStates, u->nominal, u->nx)));
}

static int exchange_event(void *context, double t, double *x, double *next_event) {
    Unit *u = context;
    return exchange_move(u, t, x) && CALL0(u, EnterEventMode) && exchange_settle(u, x, next_event);
}

static int exchange_create(Unit *u) {
    size_t n = u->nx;
    int *start = u->pattern = calloc(n * n + 2 * n + 1, sizeof(int));
    u->x = calloc(3 * n + 1, sizeof(double));
    if (!u->pattern || !u->x) return 0;
    u->nominal = u->x + n;
    u->shifted = u->nominal + n;
    int *order = start + n + 1, *row = order + n;
    for (size_t j = 0; j < n; j++) {
        start[j + 1] = (int)((j + 1) * n);
        order[j] = (int)j;
        for (size_t i = 0; i < n; i++) row[j * n + i] = (int)i;
    }
    Ode ode = {{(int)n, start, row, order}, (int)u->nz, u->nominal, u, exchange_derivatives,
               exchange_jacobian, exchange_indicators, exchange_completed, exchange_event};
    return solver_create(&u->solver, ode);
}

static int exchange_start(Unit *u, double tolerance) {
    double next_event;
    if (!exchange_settle(u, u->x, &next_event)) return 0;
    solver_start(&u->solver, 0, u->x, tolerance);
    return 1;
}

/* OpenModelica's time events are state events with a hysteresis, so they come a little late.
 * Looking later still keeps the rule that a row at an event's time is the state after it. */
static double just_after(double t) { return t + 20 * time_slack(t); }

static int exchange_advance(Unit *u, double target) {
    target = just_after(target);
    if (solver_advance(&u->solver, target, just_after(u->stop_time), u->x))
        return exchange_move(u, target, u->x);
    log_message(u, "", fmi2Error, "", "at t = %.9g s: %s", u->solver.now.t, u->solver.failure);
    return 0;
}
