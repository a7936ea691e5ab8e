within PFDroop.Sources;
block Steps "Signals that change in steps at given times"
  extends Icons.Block;
  parameter Integer n=1 "Number of signals"
    annotation (Dialog(group="Sizes"));
  parameter Integer nSteps=1 "Number of steps"
    annotation (Dialog(group="Sizes"));
  parameter Real offset[n]=zeros(n) "Values before the first step"
    annotation (Dialog(group="Signals"));
  parameter Types.Time stepTime[nSteps] "Time of each step"
    annotation (Dialog(group="Signals"));
  parameter Real height[nSteps, n] "What each step adds to each signal"
    annotation (Dialog(group="Signals"));
  Interfaces.RealOutput y[n] "Signals"
    annotation (Placement(transformation(extent={{100,-20},{140,20}})));
protected
  Step taken[nSteps](startTime=stepTime) "1 from a step's time on, 0 before";
equation
  y = offset + taken.y*height;
  assert(n > 0, "n must be positive");
  annotation (
    defaultComponentName="steps",
    Icon(graphics={
      Line(points={{-74,-56},{-38,-56},{-38,-4},{0,-4},{0,56},{38,56},{38,22},{74,22}},
        color={176,92,0}, thickness=0.75)}),
    Documentation(info="<html>
<p><code>y[j]</code> is <code>offset[j]</code> plus every <code>height[i, j]</code> whose
<code>stepTime[i]</code> has come. Heights are changes, not levels, and the times may be in any
order. Each step is a time event.</p>
<p>One signal that is 200, then 310 from 2 s, and 200 again from 17 s:</p>
<pre>
PFDroop.Sources.Steps steps(nSteps=2, offset={200}, stepTime={2, 17}, height={{110}, {-110}});
</pre>
</html>"));
end Steps;
