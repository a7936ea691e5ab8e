within PFDroop.Icons;
partial class Information "Icon of a page of documentation"
  annotation (
    Icon(graphics={
      Polygon(points={{-72,-96},{-72,96},{32,96},{72,56},{72,-96}}, lineColor={0,112,120},
        fillColor={255,255,255}, fillPattern=FillPattern.Solid),
      Line(points={{-44,40},{20,40}}, color={45,55,72}, thickness=0.5),
      Line(points={{-44,-4},{44,-4}}, color={45,55,72}, thickness=0.5),
      Line(points={{-44,-48},{44,-48}}, color={45,55,72}, thickness=0.5)}),
    Documentation(info="<html>
<p>A sheet of text.</p>
</html>"));
end Information;
