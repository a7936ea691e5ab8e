within PFDroop.Icons;
partial package ControlsPackage "Icon of a package of controllers"
  extends Package;
  annotation (
    Icon(graphics={
      Line(points={{-56,52},{-56,16},{56,-32},{56,-68}}, color={176,92,0}, thickness=0.75)}),
    Documentation(info="<html>
<p>A folder with a droop characteristic between two limits.</p>
</html>"));
end ControlsPackage;
