within PFDroop.UsersGuide;
class SteadyState "Starting in steady state"
  extends Icons.Information;
  annotation (
    DocumentationClass=true,
    Documentation(info="<html>
<p>Every state starts at a parameter whose name ends in <code>Start</code>, 0 by default. The
library does not solve for the steady state, because off nominal frequency the angles never rest,
and the limiters make the equations non-smooth. With the defaults, a grid starts with a transient.
To start at rest:</p>
<h4>1. Frequency and powers</h4>
<p>All converters settle at one frequency, <code>w</code> rad/s above nominal. Per unit on its
rating, each delivers</p>
<pre>
P = min(max(PSet - w/(omega0*droop), PMin), PMax)
</pre>
<p>With a stiff grid, <code>w</code> is 0. Otherwise it is the value at which the sum of
<code>P*SRated</code> equals the load. The load must then lie strictly between the sums of the lower
and of the upper limits; outside them the frequency drifts without bound. Plain droop has no
limits.</p>
<h4>2. Angles</h4>
<p>Take one source's angle as 0. The angle falls along a line by <code>x</code> times the power
through it, on the system base. A converter's <code>thetaStart</code> is the angle of its bus plus
<code>xCoupling*P</code>.</p>
<h4>3. Limiters</h4>
<p>A unit between its limits keeps the defaults. On a limit:</p>
<pre>
lambdaUStart = (omega0*droop*(PSet - PMax) - w)/k      xUStart = w/omega0 - droop*(PSet - PMax)
lambdaLStart = (w - omega0*droop*(PSet - PMin))/k      xLStart = w/omega0 - droop*(PSet - PMin)
</pre>
<p>Set only the value of the limit that is active.</p>
<h4>Example</h4>
<p>In <a href=\"modelica://PFDroop.Examples.OnStiffGrid\">OnStiffGrid</a>, <code>w</code> is 0 and
the plant rests on <code>PMax = 0.75</code>. The load takes 30 MW, so 45 MW flow into the grid:</p>
<pre>
thetaStart   = 0.2*0.45 + 0.15*0.75              = 0.2025
lambdaUStart = 2*pi*50*0.05*(0.9 - 0.75)/40.95   = 0.05754
</pre>
<h4>Phasor and EMT grids</h4>
<p>Steps 1 and 3 hold, with the losses added to the load. A power flow replaces step 2. Give its
voltages as <code>VStart</code> and <code>angleStart</code>, and its powers as <code>PStart</code>
and <code>QStart</code>. An EMT grid also needs each branch's <code>iStart</code>, with reactances
at the grid's frequency, and <code>w</code> as <code>system.dOmegaStart</code>. The command
<code>pfdroop export</code> of the Python package writes them all.</p>
</html>"));
end SteadyState;
