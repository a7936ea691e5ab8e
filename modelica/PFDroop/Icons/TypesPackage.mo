within PFDroop.Icons;
partial package TypesPackage "Icon of a package of types"
  extends Package;
  annotation (
    Icon(graphics={
      Text(extent={{-76,-48},{76,32}}, textString="MW", textColor={45,55,72})}),
    Documentation(info="<html>
<p>A folder with a unit.</p>
</html>"));
end TypesPackage;
