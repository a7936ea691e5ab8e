within PFDroop.Controls;
block ProjectionFree "Projection-free power-limiting droop control"
  extends Interfaces.PartialLimitingController;
  parameter Types.IntegralGain k "Gain of the limiter";
  parameter Types.Time rho "Time constant of the multipliers";
  parameter Types.Multiplier lambdaUStart=0 "Start value of lambdaU";
  parameter Types.Multiplier lambdaLStart=0 "Start value of lambdaL";
  Types.Multiplier lambdaU(start=lambdaUStart, fixed=true, nominal=0.1)
    "Multiplier of the upper limit";
  Types.Multiplier lambdaL(start=lambdaLStart, fixed=true, nominal=0.1)
    "Multiplier of the lower limit";
  Types.Multiplier aU=max(rho*(P - PMax) + lambdaU, 0) "Action of the upper limiter";
  Types.Multiplier aL=max(rho*(PMin - P) + lambdaL, 0) "Action of the lower limiter";
equation
  rho*der(lambdaU) = aU - lambdaU;
  rho*der(lambdaL) = aL - lambdaL;
  dOmega = omega0*droop*(PSet - P) - k*aU + k*aL;
  assert(k > 0, "k must be positive");
  assert(rho > 0, "rho must be positive");
  assert(lambdaUStart >= 0 and lambdaLStart >= 0, "a multiplier must not start below 0");
end ProjectionFree;
