within PFDroop.Sources;
block Step "Signal that changes once"
  parameter Real height=1 "What the step adds";
  parameter Real offset=0 "Value before the step";
  parameter Types.Time startTime "Time of the step";
  Interfaces.RealOutput y "Signal";
equation
  y = offset + (if time >= startTime then height else 0);
end Step;
