/* A small importer of ProjectionFreeDroop, for FMI 2.0 or 3.0 as FMI says. On Windows it loads
 * the FMU's binary, and elsewhere it is linked with its sources.
 *
 * Arguments: the binary, the token, the references of P, dOmega and k, and a number of cycles.
 * A cycle instantiates, runs, resets and frees, in each mode. It prints dOmega after 1 s at
 * P = 1.2 in each mode, and then the bytes of heap that all cycles but the first have added. */
#include <stdio.h>
#include <stdlib.h>

#if FMI == 2
#include "fmi2Functions.h"
#define NAME(name) fmi2##name
#define TEXT_OF(name) "fmi2" #name
#define TYPE(name) fmi2##name##TYPE
#else
#include "fmi3Functions.h"
#define NAME(name) fmi3##name
#define TEXT_OF(name) "fmi3" #name
#define TYPE(name) fmi3##name##TYPE
#endif

#ifdef _WIN32
#include <windows.h>
static HMODULE library;
#define CALL(name) ((TYPE(name) *)GetProcAddress(library, TEXT_OF(name)))
#else
#define CALL(name) NAME(name)
#endif

#ifdef __GLIBC__
#include <malloc.h>
static long heap(void) { return (long)(mallinfo2().uordblks + mallinfo2().hblkhd); }
#else
static long heap(void) { return 0; }
#endif

#define EXPECT(condition) \
    if (!(condition)) fprintf(stderr, "line %d\n", __LINE__), exit(1)
#define OK(call) EXPECT((call) == 0)
#define STEPS 10

static unsigned power, frequency, gain;

#if FMI == 2
static const fmi2CallbackFunctions callbacks = {0};
#define OPEN(token, cs) CALL(Instantiate)("unit", cs, token, "", &callbacks, 0, 0)
#define ENTER(c) (CALL(SetupExperiment)(c, 0, 0, 0, 0, 0) || CALL(EnterInitializationMode)(c))
#define SET(c, at, value) CALL(SetReal)(c, &(unsigned){at}, 1, &(double){value})
#define GET(c, at, value) CALL(GetReal)(c, &(unsigned){at}, 1, value)
#define STEP(c, t, h) CALL(DoStep)(c, t, h, 1)
#define SETTLE(c) CALL(NewDiscreteStates)(c, &(fmi2EventInfo){0})
#define RATES CALL(GetDerivatives)
#define SLOPE(c, slope) CALL(GetDirectionalDerivative)(c, &frequency, 1, &power, 1, &(double){1}, slope)
#define SAVE CALL(GetFMUstate)
#define RESTORE CALL(SetFMUstate)
#define FORGET CALL(FreeFMUstate)
#define SIZE CALL(SerializedFMUstateSize)
#define WRITE CALL(SerializeFMUstate)
#define READ CALL(DeSerializeFMUstate)
#else
#define FLAG &(fmi3Boolean){0}
#define OPEN(token, cs)                                                                       \
    (cs ? CALL(InstantiateCoSimulation)("unit", token, "", 0, 0, 0, 0, NULL, 0, NULL, NULL, NULL) \
        : CALL(InstantiateModelExchange)("unit", token, "", 0, 0, NULL, NULL))
#define ENTER(c) CALL(EnterInitializationMode)(c, 0, 0, 0, 0, 0)
#define SET(c, at, value) CALL(SetFloat64)(c, &(unsigned){at}, 1, &(double){value}, 1)
#define GET(c, at, value) CALL(GetFloat64)(c, &(unsigned){at}, 1, value, 1)
#define STEP(c, t, h) CALL(DoStep)(c, t, h, 1, FLAG, FLAG, FLAG, &(double){0})
#define SETTLE(c) CALL(UpdateDiscreteStates)(c, FLAG, FLAG, FLAG, FLAG, FLAG, &(double){0})
#define RATES CALL(GetContinuousStateDerivatives)
#define SLOPE(c, slope) \
    CALL(GetDirectionalDerivative)(c, &frequency, 1, &power, 1, &(double){1}, 1, slope, 1)
#define SAVE CALL(GetFMUState)
#define RESTORE CALL(SetFMUState)
#define FORGET CALL(FreeFMUState)
#define SIZE CALL(SerializedFMUStateSize)
#define WRITE CALL(SerializeFMUState)
#define READ CALL(DeserializeFMUState)
#endif

static void pass_through_bytes(void *c) {
    void *saved = NULL, *copy = NULL, *bytes;
    size_t size;
    OK(SAVE(c, &saved));
    OK(SAVE(c, &saved));
    OK(SIZE(c, saved, &size));
    OK(WRITE(c, saved, bytes = malloc(size), size));
    EXPECT(READ(c, bytes, size - 1, &copy));
    OK(READ(c, bytes, size, &copy));
    OK(RESTORE(c, copy));
    OK(FORGET(c, &saved));
    OK(FORGET(c, &copy));
    free(bytes);
}

/* The multipliers' rates are constant in this overload, so Euler's method is exact. */
static void euler_step(void *c, double t, double h) {
    double x[2], dx[2];
    OK(CALL(GetContinuousStates)(c, x, 2));
    OK(RATES(c, dx, 2));
    for (int i = 0; i < 2; i++) x[i] += h * dx[i];
    OK(CALL(SetTime)(c, t + h));
    OK(CALL(SetContinuousStates)(c, x, 2));
}

static double cycle(const char *token, int co_simulation) {
    double answer, slope, h = 1.0 / STEPS;
    void *c = OPEN(token, co_simulation);
    EXPECT(c && !OPEN("another token", co_simulation));
    OK(SET(c, power, 1.2));
    OK(ENTER(c));
    OK(CALL(ExitInitializationMode)(c));
    if (!co_simulation) OK(SETTLE(c) || CALL(EnterContinuousTimeMode)(c));
    for (int i = 0; i < STEPS; i++) {
        if (i == STEPS / 2) pass_through_bytes(c);
        if (!co_simulation) euler_step(c, i * h, h);
        else OK(STEP(c, i * h, h));
    }
    OK(GET(c, frequency, &answer));
    OK(SLOPE(c, &slope));
    OK(CALL(Terminate)(c));
    OK(CALL(Reset)(c));
    OK(SET(c, gain, -1));
    OK(ENTER(c));
    EXPECT(CALL(ExitInitializationMode)(c));
    OK(CALL(Reset)(c));
    EXPECT(GET(c, 1u << 30, &slope));
    CALL(FreeInstance)(c);
    return answer;
}

int main(int argc, char **argv) {
    double answers[2] = {0};
    long before = 0, growth;
    EXPECT(argc == 7);
#ifdef _WIN32
    EXPECT(library = LoadLibraryA(argv[1]));
#endif
    power = atoi(argv[3]), frequency = atoi(argv[4]), gain = atoi(argv[5]);
    for (int i = 0; i < atoi(argv[6]); i++) {
        for (int mode = 0; mode < 2; mode++) answers[mode] = cycle(argv[2], mode);
        if (i == 0) before = heap();
    }
    growth = heap() - before;
    printf("%.17g %.17g %ld\n", answers[0], answers[1], growth);
    return 0;
}
