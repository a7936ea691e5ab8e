within PFDroop;
package EMT "Balanced electromagnetic transients in dq coordinates"
  extends Icons.GridPackage;
  annotation (
    Documentation(info="<html>
<p>Converters have their filters and inner loops, and lines their inductance and capacitance. Three
phases are balanced and switching is averaged. Every node needs exactly one <a
href=\"modelica://PFDroop.EMT.Bus\">Bus</a> or one <a
href=\"modelica://PFDroop.EMT.Converter\">Converter</a>. Use it to learn whether a tuning is stable on
a real converter.</p>
</html>"));
end EMT;
