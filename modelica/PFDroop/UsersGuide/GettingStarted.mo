within PFDroop.UsersGuide;
class GettingStarted "Getting started"
  extends Icons.Information;
  annotation (
    DocumentationClass=true,
    Documentation(info="<html>
<h4>Run an example</h4>
<p>Simulate <a href=\"modelica://PFDroop.Examples.TwoUnits\">TwoUnits</a> and plot
<code>bess.P</code> and <code>solar.P</code>. After the load step at 5 s, the solar plant returns to
its limit of 75 MW and the battery takes the rest.</p>
<h4>Build a grid</h4>
<ol>
<li>Add one <a href=\"modelica://PFDroop.System\">System</a>, named <code>system</code>.</li>
<li>Add converters, lines and loads from <a href=\"modelica://PFDroop.Reduced\">Reduced</a>, and
connect their pins. Connected pins form a bus.</li>
<li>Give each converter its rating, and its controller a set point, a droop, limits and gains.
Redeclare <code>controller</code> to use another block of
<a href=\"modelica://PFDroop.Controls\">Controls</a>.</li>
<li>Unless there is a stiff grid, set <code>system.dOmegaFrame</code> to one converter's
<code>dOmega</code>.</li>
<li>Give <a href=\"modelica://PFDroop.UsersGuide.SteadyState\">start values</a>, or let the grid
settle before the first event.</li>
<li>Simulate with a stiff, variable-step solver. The examples use a tolerance of 1e-9.</li>
</ol>
<pre>
model MyGrid
  inner PFDroop.System system(dOmegaFrame=vsc.dOmega);
  PFDroop.Reduced.Converter vsc(SRated=100,
    controller(PSet=0.5, droop=0.05, PMin=0, PMax=1, k=40.95, rho=1.02));
  PFDroop.Reduced.Line line(x=0.1);
  PFDroop.Reduced.Load load(P=60);
equation
  connect(vsc.pin, line.pinA);
  connect(line.pinB, load.pin);
end MyGrid;
</pre>
<p>Here <code>vsc.f</code> is 49.75 Hz. To vary a load, use
<a href=\"modelica://PFDroop.Reduced.VariableLoad\">VariableLoad</a> with a block from
<a href=\"modelica://PFDroop.Sources\">Sources</a> or from the Modelica Standard Library.</p>
<h4>Add detail</h4>
<p><a href=\"modelica://PFDroop.Phasor\">Phasor</a> adds losses, voltages and reactive power.
<a href=\"modelica://PFDroop.EMT\">EMT</a> adds filters, inner loops, a current limit and line
dynamics. Both take the same controllers, and the three packages' pins do not mix. Start from
<a href=\"modelica://PFDroop.Examples.IEEE9Phasor\">IEEE9Phasor</a> or
<a href=\"modelica://PFDroop.Examples.IEEE9EMT\">IEEE9EMT</a>.</p>
<h4>Write a controller</h4>
<p>Extend <a href=\"modelica://PFDroop.Interfaces.PartialController\">PartialController</a> and give
an equation for <code>dOmega</code>:</p>
<pre>
block FilteredDroop
  extends PFDroop.Interfaces.PartialController;
  parameter PFDroop.Types.Time T=0.03;
  PFDroop.Types.PerUnit PFiltered(start=PSet, fixed=true);
equation
  T*der(PFiltered) = P - PFiltered;
  dOmega = omega0*droop*(PSet - PFiltered);
end FilteredDroop;
</pre>
</html>"));
end GettingStarted;
