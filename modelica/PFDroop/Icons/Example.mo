within PFDroop.Icons;
partial model Example "Icon of a model that runs as it is"
  annotation (
    Icon(graphics={
      Rectangle(extent={{-96,-84},{96,84}}, radius=20, lineColor={0,112,120},
        fillColor={255,255,255}, fillPattern=FillPattern.Solid),
      Line(points={{-70,-50},{-36,-50},{-36,54},{-14,22},{16,10},{70,8}}, color={196,48,43},
        thickness=0.75)}),
    Documentation(info="<html>
<p>A step response on a screen.</p>
</html>"));
end Example;
