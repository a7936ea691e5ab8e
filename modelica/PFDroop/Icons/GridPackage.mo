within PFDroop.Icons;
partial package GridPackage "Icon of a package of grid components"
  extends Package;
  annotation (
    Icon(graphics={
      Line(points={{-52,-48},{0,36},{52,-48},{-52,-48}}, color={0,112,120}, thickness=0.5),
      Ellipse(extent={{-68,-64},{-36,-32}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Ellipse(extent={{-16,20},{16,52}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Ellipse(extent={{36,-64},{68,-32}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid)}),
    Documentation(info="<html>
<p>A folder with three buses in a ring.</p>
</html>"));
end GridPackage;
