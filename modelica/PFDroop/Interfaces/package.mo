within PFDroop;
package Interfaces "Connectors and partial classes"
  extends Icons.InterfacesPackage;
  annotation (
    Documentation(info="<html>
<p>To write a controller, extend
<a href=\"modelica://PFDroop.Interfaces.PartialController\">PartialController</a> or
<a href=\"modelica://PFDroop.Interfaces.PartialLimitingController\">PartialLimitingController</a>
and give an equation for <code>dOmega</code>. It then fits every converter.</p>
</html>"));
end Interfaces;
