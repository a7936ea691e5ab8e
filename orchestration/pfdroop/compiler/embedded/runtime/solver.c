/* An error-controlled solver for stiff equations with events.
 *
 * Its steps do not depend on the times at which the state is asked for: it runs ahead as far as
 * the caller allows, and answers from the dense output.
 */
#include <string.h>

#include "rodas5p.h"
#include "sparse_lu.c"

#define STALL_STEPS 100000 /* so many steps and events ... */
#define STALL_SECONDS 0.1  /* ... must advance the time this far */
#define EVENT_PROBES 4     /* points of each step at which the event indicators are tested */

#ifndef SOLVER_SIZE /* An FMU defines it as a constant, so that the loops over its states unroll. */
#define SOLVER_SIZE(s) ((s)->ode.pattern.n)
#endif

/* The system to solve. Each function returns 0 if it fails. */
typedef struct {
    Pattern pattern; /* of the Jacobian */
    int n_indicators;
    const double *nominal;
    void *context;
    int (*derivatives)(void *context, double t, const double *x, double *dx);
    /* Writes the Jacobian's entries, and after them df/dt. It is given dx at (t, x). */
    int (*jacobian)(void *context, double t, const double *x, const double *dx, double *entries);
    int (*indicators)(void *context, double t, const double *x, double *z);
    /* Told of each finished step. It may ask for an event there. */
    int (*completed)(void *context, double t, const double *x, int *event);
    /* Handles an event. It may change x, and gives the time of the next known event. */
    int (*event)(void *context, double t, double *x, double *next_event);
    /* Both NULL, unless the system keeps its Jacobian J to itself and solves with shift*I - J. */
    int (*factor)(void *context, double shift);
    void (*solve)(void *context, double *b, double *x);
} Ode;

typedef struct {
    double tolerance;
    double t;              /* how far the solver has come */
    double h;              /* the next step to try; 0 when unknown */
    double from, length;   /* the step that the dense output covers */
    double next_event;     /* the next time event, or INFINITY */
    double stall_time;     /* the time when `steps` was last 0 */
    int steps;
    int at_event;          /* an event at t waits to be handled */
} Progress;

typedef struct {
    Ode ode;
    SparseLu lu;
    Progress now;
    const char *failure;
    double *x;     /* the state at now.t; with `dense` and `z` it is one block */
    double *dense; /* five polynomial coefficients for each state */
    double *z;     /* the indicators after the last event: their signs hold until the next */
    double *dx, *trial, *rhs, *correction, *k, *z_trial, *jacobian;
} Solver;

/* Times this close count as equal: an importer's t + h is rarely exact. */
static double time_slack(double t) { return 1e-13 * (fabs(t) > 1 ? fabs(t) : 1); }

static int solver_create(Solver *s, Ode ode) {
    size_t n = (size_t)ode.pattern.n, nz = (size_t)ode.n_indicators;
    size_t entries = (size_t)ode.pattern.column_start[n];
    s->ode = ode;
    s->x = calloc((11 + STAGES) * n + 2 * nz + entries + 1, sizeof(double));
    if (!lu_create(&s->lu, ode.pattern) || !s->x) return 0;
    s->dense = s->x + n;
    s->z = s->dense + 5 * n;
    s->dx = s->z + nz;
    s->trial = s->dx + n;
    s->rhs = s->trial + n;
    s->correction = s->rhs + n;
    s->k = s->correction + n;
    s->z_trial = s->k + STAGES * n;
    s->jacobian = s->z_trial + nz;
    return 1;
}

static void solver_destroy(Solver *s) {
    lu_destroy(&s->lu);
    free(s->x);
}

static int solver_fail(Solver *s, const char *reason) {
    s->failure = reason;
    return 0;
}

/* Drops what was computed beyond t, and goes on from x after an event there. */
static void solver_restart(Solver *s, double t, const double *x) {
    memcpy(s->x, x, (size_t)SOLVER_SIZE(s) * sizeof *x);
    s->now.t = t;
    s->now.at_event = 1;
    s->now.steps = 0;
    s->now.stall_time = t;
}

static void solver_start(Solver *s, double t, const double *x, double tolerance) {
    memset(&s->now, 0, sizeof s->now);
    s->now.tolerance = tolerance;
    s->lu.has_pivots = 0;
    solver_restart(s, t, x);
}

static inline void solver_interpolate(const Solver *s, double t, double *restrict x) {
    int n = SOLVER_SIZE(s);
    const double *restrict c = s->dense, u = (t - s->now.from) / s->now.length;
    for (int i = 0; i < n; i++)
        x[i] = c[i] + u * (c[n + i] + u * (c[2 * n + i] + u * (c[3 * n + i] + u * c[4 * n + i])));
}

/* The largest entry of v in units of the tolerance; INFINITY if one is no number. */
static double solver_norm(const Solver *s, const double *v) {
    double worst = 0;
    for (int i = 0; i < SOLVER_SIZE(s); i++) {
        double size = fabs(v[i]) / (s->ode.nominal[i] + fabs(s->x[i]));
        if (!(size <= worst)) worst = isfinite(size) ? size : INFINITY;
    }
    return worst / s->now.tolerance;
}

static void solver_solve(Solver *s, double *b, double *x) {
    if (s->ode.solve)
        s->ode.solve(s->ode.context, b, x);
    else
        lu_solve(&s->lu, b, x);
}

static int solver_stages(Solver *s, double h) {
    const Ode *ode = &s->ode;
    int n = SOLVER_SIZE(s);
    const double *drift = s->jacobian + ode->pattern.column_start[n];
    double *rhs = s->rhs, *trial = s->trial, shift = 1 / (RODAS_GAMMA * h);
    if (!(ode->factor ? ode->factor(ode->context, shift) : lu_factor(&s->lu, shift, s->jacobian))) return 0;
    for (int stage = 0; stage < STAGES; stage++) {
        memcpy(trial, s->x, (size_t)n * sizeof *trial);
        for (int j = 0; j < stage; j++)
            for (int i = 0; i < n; i++) trial[i] += RODAS_A[stage][j] * s->k[j * n + i];
        if (stage == 0)
            memcpy(rhs, s->dx, (size_t)n * sizeof *rhs);
        else if (!ode->derivatives(ode->context, s->now.t + RODAS_NODE[stage] * h, trial, rhs))
            return 0;
        for (int j = 0; j < stage; j++) {
            double c = RODAS_C[stage][j] / h;
            for (int i = 0; i < n; i++) rhs[i] += c * s->k[j * n + i];
        }
        for (int i = 0; i < n; i++) rhs[i] += h * RODAS_D[stage] * drift[i];
        solver_solve(s, rhs, s->k + stage * n);
    }
    return 1;
}

static void solver_fit_dense_output(Solver *s, double h) {
    int n = SOLVER_SIZE(s);
    s->now.from = s->now.t;
    s->now.length = h;
    for (int i = 0; i < n; i++) {
        double q[3] = {0, 0, 0}, change = s->k[(STAGES - 1) * n + i];
        for (int j = 0; j < STAGES; j++) {
            double k = s->k[j * n + i];
            change += RODAS_A[STAGES - 1][j] * k;
            for (int m = 0; m < 3; m++) q[m] += RODAS_H[m][j] * k;
        }
        s->dense[i] = s->x[i];
        s->dense[n + i] = change + q[0];
        s->dense[2 * n + i] = q[1] - q[0];
        s->dense[3 * n + i] = q[2] - q[1];
        s->dense[4 * n + i] = -q[2];
    }
}

/* Tries a step and returns its error in units of the tolerance. Besides the method's own estimate
 * at the end, the defect at the middle is tested: it shows a kink or a poor dense output. */
static double solver_try(Solver *s, double h) {
    int n = SOLVER_SIZE(s);
    const double *c = s->dense;
    double at_end, at_middle, middle = s->now.t + h / 2;
    if (!solver_stages(s, h)) return INFINITY;
    at_end = solver_norm(s, s->k + (STAGES - 1) * n);
    if (at_end > 1) return at_end;
    solver_fit_dense_output(s, h);
    solver_interpolate(s, middle, s->trial);
    if (!s->ode.derivatives(s->ode.context, middle, s->trial, s->rhs)) return INFINITY;
    for (int i = 0; i < n; i++)
        s->rhs[i] -= (c[n + i] + c[2 * n + i] + 0.75 * c[3 * n + i] + 0.5 * c[4 * n + i]) / h;
    solver_solve(s, s->rhs, s->correction);
    at_middle = solver_norm(s, s->correction);
    return at_middle > at_end ? at_middle : at_end;
}

/* 1 if an indicator has changed its sign by t, 0 if none has, -1 on failure. */
static int solver_crossed(Solver *s, double t) {
    solver_interpolate(s, t, s->trial);
    if (!s->ode.indicators(s->ode.context, t, s->trial, s->z_trial)) return -1;
    for (int i = 0; i < s->ode.n_indicators; i++)
        if ((s->z_trial[i] > 0) != (s->z[i] > 0)) return 1;
    return 0;
}

/* Cuts the last step just after its first state event. It bisects, because some tools'
 * indicators have only a sign. */
static int solver_locate_event(Solver *s) {
    double before = s->now.from, after = before;
    int crossed = 0;
    for (int probe = 1; probe <= EVENT_PROBES && !crossed; probe++) {
        before = after;
        after = probe == EVENT_PROBES ? s->now.t : s->now.from + s->now.length * probe / EVENT_PROBES;
        crossed = solver_crossed(s, after);
    }
    if (crossed <= 0) return crossed == 0;
    while (after - before > time_slack(after)) {
        double middle = (before + after) / 2;
        if ((crossed = solver_crossed(s, middle)) < 0) return 0;
        *(crossed ? &after : &before) = middle;
    }
    s->now.t = after;
    s->now.at_event = 1;
    s->now.h = 0;
    return 1;
}

/* One accepted step, ending at `limit` or before it. */
static int solver_step(Solver *s, double limit) {
    const Ode *ode = &s->ode;
    Progress *now = &s->now;
    double h, error, growth = 8, speed;
    int wants_event = 0, reaches_limit;
    if (!ode->derivatives(ode->context, now->t, s->x, s->dx) ||
        !ode->jacobian(ode->context, now->t, s->x, s->dx, s->jacobian))
        return solver_fail(s, "the model could not be evaluated");
    speed = solver_norm(s, s->dx) * now->tolerance;
    if (!isfinite(speed)) return solver_fail(s, "a derivative is not a finite number");
    if (now->h == 0) now->h = fmax(1e-3 / fmax(speed, 1e-3), 100 * time_slack(now->t));
    for (;;) {
        reaches_limit = 1.01 * now->h >= limit - now->t;
        h = reaches_limit ? limit - now->t : (now->t + now->h) - now->t;
        if ((error = solver_try(s, h)) <= 1) break;
        now->h = h * fmax(0.15, 0.85 * pow(error, -0.2));
        growth = 1;
        if (now->h < time_slack(now->t) / 10)
            return solver_fail(s, "no step is short enough; the solution jumps or grows without bound");
    }
    if (!reaches_limit || h >= now->h) now->h = h * fmin(growth, 0.85 * pow(error + 1e-30, -0.2));
    now->t = reaches_limit ? limit : now->t + h;
    if (now->t >= now->next_event - time_slack(now->t)) {
        now->at_event = 1;
        now->h = 0;
    }
    if (ode->n_indicators && !solver_locate_event(s))
        return solver_fail(s, "the model could not be evaluated");
    solver_interpolate(s, now->t, s->x);
    if (!ode->completed(ode->context, now->t, s->x, &wants_event))
        return solver_fail(s, "the model ended the run");
    now->at_event |= wants_event;
    return 1;
}

static int solver_handle_event(Solver *s) {
    const Ode *ode = &s->ode;
    s->now.at_event = 0;
    if (!ode->event(ode->context, s->now.t, s->x, &s->now.next_event) ||
        (ode->n_indicators && !ode->indicators(ode->context, s->now.t, s->x, s->z)))
        return solver_fail(s, "an event could not be handled");
    s->now.at_event = s->now.next_event <= s->now.t;
    return 1;
}

/* Handles the event that waits, or else makes one step, to `horizon` at most. */
static int solver_proceed(Solver *s, double horizon) {
    Progress *now = &s->now;
    if (++now->steps == STALL_STEPS) {
        if (now->t - now->stall_time < STALL_SECONDS)
            return solver_fail(s, "100,000 steps covered less than 0.1 s; "
                                  "the model chatters or oscillates too fast");
        now->steps = 0;
        now->stall_time = now->t;
    }
    return now->at_event ? solver_handle_event(s) : solver_step(s, fmin(horizon, now->next_event));
}

static int solver_has_passed(const Solver *s, double t) { return s->now.t > t + time_slack(t); }

/* Gives the state at `target`, after any event there. The solver may run on to `horizon`.
 * On failure it returns 0; `failure` then says why, and `now.t` when. */
static int solver_advance(Solver *s, double target, double horizon, double *x) {
    Progress *now = &s->now;
    double slack = time_slack(target);
    for (;;) {
        if (solver_has_passed(s, target)) {
            solver_interpolate(s, target, x);
            return 1;
        }
        if (!now->at_event && now->t >= target - slack) {
            memcpy(x, s->x, (size_t)SOLVER_SIZE(s) * sizeof *x);
            return 1;
        }
        if (!solver_proceed(s, fmax(horizon, target))) return 0;
    }
}
