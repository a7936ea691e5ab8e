within PFDroop.Icons;
partial model VariableLoad "Icon of a load that follows a signal"
  extends Load;
  annotation (
    Icon(graphics={
      Line(points={{-100,0},{-34,0}}, color={176,92,0}, pattern=LinePattern.Dash),
      Polygon(points={{-26,16},{26,16},{0,-31}}, lineColor={176,92,0}, fillColor={176,92,0},
        fillPattern=FillPattern.Solid)}),
    Documentation(info="<html>
<p>A load with a lead for an input at {-120, 0}. The pin goes at {0, 100}.</p>
</html>"));
end VariableLoad;
