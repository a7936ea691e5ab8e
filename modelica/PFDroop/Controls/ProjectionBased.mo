within PFDroop.Controls;
block ProjectionBased "Projection-based power-limiting droop control"
  extends Interfaces.PartialLimitingController;
  parameter Types.IntegralGain k "Integral gain of the limiter";
  parameter Types.AngularFrequency kP "Proportional gain of the limiter, for one per unit of power";
  parameter Types.Multiplier lambdaUStart=0 "Start value of lambdaU";
  parameter Types.Multiplier lambdaLStart=0 "Start value of lambdaL";
  Types.Multiplier lambdaU(start=lambdaUStart, fixed=true, nominal=0.1)
    "Multiplier of the upper limit";
  Types.Multiplier lambdaL(start=lambdaLStart, fixed=true, nominal=0.1)
    "Multiplier of the lower limit";
protected
  constant Types.Time second=1 "Gives a power the unit of a multiplier";
equation
  // Each clamp is one relation, so a power that rests on its limit causes no events.
  der(lambdaU) = if max(lambdaU/second, P - PMax) > 0 then P - PMax else 0;
  der(lambdaL) = if max(lambdaL/second, PMin - P) > 0 then PMin - P else 0;
  dOmega = omega0*droop*(PSet - P) - kP*(max(P - PMax, 0) - max(PMin - P, 0))
    - k*(lambdaU - lambdaL);
  assert(k > 0, "k must be positive");
  assert(kP >= 0, "kP must not be negative");
  assert(lambdaUStart >= 0 and lambdaLStart >= 0, "a multiplier must not start below 0");
end ProjectionBased;
