within PFDroop.Reduced;
model VariableLoad "Load that follows a signal"
  extends Icons.VariableLoad;
  outer PFDroop.System system "Base values and angle reference";
  Interfaces.RealInput P(unit="MW") "Active power drawn"
    annotation (Placement(transformation(extent={{-140,-20},{-100,20}})));
  Interfaces.AnglePin pin "Terminal"
    annotation (Placement(transformation(extent={{-10,90},{10,110}})));
equation
  pin.P = P/system.SBase;
  annotation (
    defaultComponentName="load",
    Documentation(info="<html>
<p>Draws the input <code>P</code>, in MW, at any angle and frequency. A negative <code>P</code>
feeds the grid.</p>
<p>The signal may jump. It can come from <a href=\"modelica://PFDroop.Sources\">Sources</a> or from
a block of the Modelica Standard Library.</p>
</html>"));
end VariableLoad;
