/* Runs a linked FMU through the driver in both modes, with resets and refused calls.
 * Arguments: GUID, number of states, number of indicators, a value reference, stop time. */
#include "driver.c"
#include "fmi2Functions.h"

#define ROWS 2001

int main(int argc, char **argv) {
#define X(name) fmi2##name,
    Functions functions = {FUNCTIONS(X)};
    static double times[ROWS], table[ROWS];
    unsigned output = (unsigned)atoi(argv[4]), absent = 1u << 30;
    double stop = atof(argv[5]), bad = NAN;
    for (int i = 0; i < ROWS; i++) times[i] = stop * i / (ROWS - 1);
    for (int co_simulation = 0; co_simulation < 2; co_simulation++) {
        size_t nx = (size_t)atoi(argv[2]), nz = (size_t)atoi(argv[3]), row = 0;
        Unit *u = driver_open(&functions, co_simulation, "another GUID", "", nx, nz);
        if (driver_start(u, NULL, NULL, 0, stop, 1e-8)) return 2;
        driver_close(u);
        u = driver_open(&functions, co_simulation, argv[1], "", nx, nz);
        if (driver_start(u, &absent, &stop, 1, stop, 1e-8)) return 3;
        if (driver_start(u, &(unsigned){1}, &bad, 1, stop, 1e-8)) return 4;
        if (!driver_start(u, NULL, NULL, 0, stop, 1e-8)) return 5;
        if (driver_record(u, times, ROWS, &absent, 1, table, &row)) return 6;
        if (!driver_start(u, NULL, NULL, 0, stop, 1e-8)) return 7;
        while (row < ROWS)
            if (!driver_record(u, times, ROWS, &output, 1, table, &row)) return 8;
        printf("%.17g\n", table[ROWS - 1]);
        driver_close(u);
    }
    return 0;
}
