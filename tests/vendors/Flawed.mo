block Flawed "A PI limiter that is sound until a parameter gives it a flaw"
  parameter Real PSet = 0.5;
  parameter Real PMin = 0;
  parameter Real PMax = 1;
  parameter Real droop = 0.05;
  parameter Real fNominal = 50;
  parameter Real authority = 1e6 "The limiters act only up to this, but integrate on";
  parameter Real antiWindup = 1 "At 0, an idle integrator runs away from its limit";
  parameter Real inertia = 1e-3 "Time constant of the droop";
  input Real P(start=0);
  output Real dOmega;
  Real upper(start=0, fixed=true);
  Real lower(start=0, fixed=true);
  Real filtered(start=0, fixed=true);
  Real aU = min(max(P - PMax + upper, 0), authority);
  Real aL = min(max(PMin - P + lower, 0), authority);
equation
  der(upper) = P - PMax - antiWindup*min(P - PMax + upper, 0);
  der(lower) = PMin - P - antiWindup*min(PMin - P + lower, 0);
  inertia*der(filtered) = P - filtered;
  dOmega = 6.283185307179586*fNominal*droop*(PSet - filtered) - 40*aU + 40*aL;
end Flawed;
