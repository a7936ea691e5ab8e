within PFDroop.Interfaces;
connector RealInput = input Real "Signal input"
  annotation (
    defaultComponentName="u",
    Icon(graphics={
      Polygon(points={{-100,70},{20,70},{100,0},{20,-70},{-100,-70}}, lineColor={176,92,0},
        fillColor={176,92,0}, fillPattern=FillPattern.Solid)}),
    Diagram(graphics={
      Polygon(points={{-50,35},{10,35},{50,0},{10,-35},{-50,-35}}, lineColor={176,92,0},
        fillColor={176,92,0}, fillPattern=FillPattern.Solid),
      Text(extent={{-150,50},{150,110}}, textString="%name", textColor={176,92,0})}),
    Documentation(info="<html>
<p>A plain <code>input Real</code>, so it connects to the signal blocks of the Modelica Standard
Library.</p>
</html>"));
