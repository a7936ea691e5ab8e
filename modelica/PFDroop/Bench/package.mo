within PFDroop;
package Bench "A test bench for a controller outside the model"
  extends Icons.GridPackage;
  annotation (
    Documentation(info="<html>
<p>The grid on which <code>pfdroop verify</code> tests a controller's FMU. It is a <a
href=\"modelica://PFDroop.Phasor\">Phasor</a> grid, so a unit can lose synchronism, but has no
current limit.</p>
</html>"));
end Bench;
