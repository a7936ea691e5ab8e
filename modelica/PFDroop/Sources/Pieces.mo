within PFDroop.Sources;
block Pieces "Signals made of straight pieces, with jumps between them"
  extends Icons.Block;
  parameter Integer n=1 "Number of signals"
    annotation (Dialog(group="Sizes"));
  parameter Integer nSteps=1 "Number of pieces"
    annotation (Dialog(group="Sizes"));
  parameter Real offset[n]=zeros(n) "Values before the first piece"
    annotation (Dialog(group="Signals"));
  parameter Types.Time stepTime[nSteps] "Time at which each piece begins, in rising order"
    annotation (Dialog(group="Signals"));
  parameter Real value[nSteps, n] "Each signal at the beginning of each piece"
    annotation (Dialog(group="Signals"));
  parameter Real slope[nSteps, n] "What each signal gains in a second during each piece"
    annotation (Dialog(group="Signals"));
  Interfaces.RealOutput y[n] "Signals"
    annotation (Placement(transformation(extent={{100,-20},{140,20}})));
protected
  Step taken[nSteps](startTime=stepTime) "1 from a piece's beginning on, 0 before";
  Real current[nSteps] "1 for the piece that holds now, 0 for the others";
equation
  for i in 1:nSteps - 1 loop
    current[i] = taken[i].y - taken[i + 1].y;
  end for;
  current[nSteps] = taken[nSteps].y;
  y = (1 - taken[1].y)*offset + current*value + (time - current*stepTime)*(current*slope);
  assert(n > 0, "n must be positive");
  annotation (
    defaultComponentName="pieces",
    Icon(graphics={
      Line(points={{-74,-56},{-46,-56},{-6,56},{26,56},{26,0},{74,-30}},
        color={176,92,0}, thickness=0.75)}),
    Documentation(info="<html>
<p>From <code>stepTime[i]</code> until the next, <code>y[j]</code> is <code>value[i, j] +
slope[i, j]*(time - stepTime[i])</code>. The last piece has no end. Each beginning is a time
event.</p>
<p>One signal that is 200, and rises to 260 between 2 and 5 s:</p>
<pre>
PFDroop.Sources.Pieces ramp(nSteps=2, offset={200}, stepTime={2, 5}, value={{200}, {260}},
  slope={{20}, {0}});
</pre>
</html>"));
end Pieces;
