within PFDroop.Icons;
partial package SourcesPackage "Icon of a package of signal sources"
  extends Package;
  annotation (
    Icon(graphics={
      Line(points={{-66,-50},{0,-50},{0,36},{66,36}}, color={176,92,0}, thickness=0.75)}),
    Documentation(info="<html>
<p>A folder with a step.</p>
</html>"));
end SourcesPackage;
