within PFDroop.Icons;
partial package InterfacesPackage "Icon of a package of connectors and partial classes"
  extends Package;
  annotation (
    Icon(graphics={
      Line(points={{-46,-8},{46,-8}}, color={0,112,120}, thickness=0.5),
      Ellipse(extent={{-70,-32},{-22,16}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Ellipse(extent={{22,-32},{70,16}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid)}),
    Documentation(info="<html>
<p>A folder with two joined pins.</p>
</html>"));
end InterfacesPackage;
