within PFDroop.Icons;
partial package ExamplesPackage "Icon of a package of examples"
  extends Package;
  annotation (
    Icon(graphics={
      Line(points={{-70,-56},{-36,-56},{-36,44},{-14,14},{16,2},{70,0}}, color={196,48,43},
        thickness=0.75)}),
    Documentation(info="<html>
<p>A folder with a step response.</p>
</html>"));
end ExamplesPackage;
