within PFDroop.Interfaces;
connector AnglePin "Bus of the reduced network"
  Types.Angle theta "Voltage angle from the system's reference";
  flow Types.PerUnit P "Active power into the component, on the system base";
  annotation (
    defaultComponentName="pin",
    Icon(graphics={
      Ellipse(extent={{-100,-100},{100,100}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid)}),
    Diagram(graphics={
      Ellipse(extent={{-50,-50},{50,50}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{-150,60},{150,120}}, textString="%name", textColor={0,112,120})}),
    Documentation(info="<html>
<p>Connected pins form a bus: they share one angle, and their powers sum to zero.</p>
<p><code>P</code> is per unit on <code>system.SBase</code> and positive into the component, so it is
positive at a load and negative at a converter that delivers power.</p>
</html>"));
end AnglePin;
