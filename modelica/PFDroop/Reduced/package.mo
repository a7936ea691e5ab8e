within PFDroop;
package Reduced "Lossless network that is linear in the angles, at nominal voltage"
  extends Icons.GridPackage;
  annotation (
    Documentation(info="<html>
<p>A grid for the study of power sharing and frequency. Voltages are nominal, lines are lossless,
and the power through a line is proportional to the angle across it. There is no reactive power.</p>
<p>Connected pins form a bus, with or without a Bus component. Each connected grid needs a converter or a
stiff grid. At most one source on a bus may have no reactance, or two angles would be forced to be
equal.</p>
</html>"));
end Reduced;
