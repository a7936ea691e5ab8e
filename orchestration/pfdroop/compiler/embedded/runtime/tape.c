/* Evaluates a function that is given as a table of steps. Part of instance.c. */

enum {
    OP_INPUT, OP_OUTPUT, OP_CONST, OP_ADD, OP_SUB, OP_MUL, OP_DIV, OP_NEG, OP_SQ, OP_TWICE, OP_INV,
    OP_FMAX, OP_FMIN, OP_LT, OP_LE, OP_EQ, OP_NE, OP_NOT, OP_AND, OP_OR, OP_IF_ELSE_ZERO, OP_FABS,
    OP_SIGN, OP_SQRT, OP_SIN, OP_COS, OP_TAN, OP_ASIN, OP_ACOS, OP_ATAN, OP_ATAN2, OP_TANH, OP_EXP,
    OP_LOG, OP_POW
};

/* A step is four numbers: its operation, the place of its result, and those of its operands. */
static inline int run_tape(const int *step, int n_steps, const double *numbers, const double *in,
                           double *out, double *w) {
#define X w[step[2]]
#define Y w[step[3]]
#define CASE(operation, value) \
    case OP_##operation:       \
        w[step[1]] = (value);  \
        break;
    for (; n_steps--; step += 4) switch (step[0]) {
            case OP_OUTPUT:
                out[step[1]] = X;
                break;
            CASE(INPUT, in[step[2]])
            CASE(CONST, numbers[step[2]])
            CASE(ADD, X + Y)
            CASE(SUB, X - Y)
            CASE(MUL, X * Y)
            CASE(DIV, X / Y)
            CASE(NEG, -X)
            CASE(SQ, X * X)
            CASE(TWICE, 2 * X)
            CASE(INV, 1 / X)
            CASE(FMAX, fmax(X, Y))
            CASE(FMIN, fmin(X, Y))
            CASE(LT, X < Y)
            CASE(LE, X <= Y)
            CASE(EQ, X == Y)
            CASE(NE, X != Y)
            CASE(NOT, !X)
            CASE(AND, X && Y)
            CASE(OR, X || Y)
            CASE(IF_ELSE_ZERO, X ? Y : 0)
            CASE(FABS, fabs(X))
            CASE(SIGN, X < 0 ? -1 : X > 0 ? 1 : X)
            CASE(SQRT, sqrt(X))
            CASE(SIN, sin(X))
            CASE(COS, cos(X))
            CASE(TAN, tan(X))
            CASE(ASIN, asin(X))
            CASE(ACOS, acos(X))
            CASE(ATAN, atan(X))
            CASE(ATAN2, atan2(X, Y))
            CASE(TANH, tanh(X))
            CASE(EXP, exp(X))
            CASE(LOG, log(X))
            CASE(POW, pow(X, Y))
        }
#undef X
#undef Y
#undef CASE
    return 0;
}
