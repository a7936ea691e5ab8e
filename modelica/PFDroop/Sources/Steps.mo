within PFDroop.Sources;
block Steps "Signals that change in steps at given times"
  parameter Integer n=1 "Number of signals";
  parameter Integer nSteps=1 "Number of steps";
  parameter Real offset[n]=zeros(n) "Values before the first step";
  parameter Types.Time stepTime[nSteps] "Time of each step";
  parameter Real height[nSteps, n] "What each step adds to each signal";
  Interfaces.RealOutput y[n] "Signals";
protected
  Step taken[nSteps](startTime=stepTime) "1 from a step's time on, 0 before";
equation
  y = offset + taken.y*height;
end Steps;
